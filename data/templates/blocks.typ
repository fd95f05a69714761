// How each kind of block is drawn. Text arrives as strings, and is never read as markup.
#import "plots.typ": draw-plot

#let rule = 0.4pt + luma(130)
#let shade = luma(232)
#let cell-inset = (x: 2.5pt, y: 0.27em)
#let padding = 2 * cell-inset.x + 0.5pt
#let smallest-type = 7.1pt
#let long-word = regex("\\S{19,}")

// Lets a very long word break, so that it cannot run out of its cell.
#let plain(words) = if words.len() < 19 or not words.contains(long-word) { words } else {
  show long-word: word => word.text.clusters().chunks(6).map(array.join).join(box())
  words
}

// A verdict has a symbol and a word, and the worse ones are heavier, so none needs colour.
#let toned((words, tone)) = {
  if tone == "" and words.len() < 19 { words } else if tone == "fail" {
    box(fill: black, outset: (x: 1.5pt, y: 0.2em), text(fill: white, strong(words)))
  } else if tone in ("watch", "incomplete") {
    box(fill: luma(215), outset: (x: 1.5pt, y: 0.2em), strong(words))
  } else if tone == "bold" { strong(plain(words)) } else if tone == "pass" { box(words) } else { plain(words) }
}

#let caption(title) = if title != "" {
  block(sticky: true, above: 1em, below: 0.5em, strong(plain(title)))
}

// The least width that a column can do with, and the width at which nothing in it wraps.
#let width-range(column, part) = {
  let widest(texts) = measure(text(weight: "bold", texts.join("\n", default: ""))).width
  let start(word) = if word.len() < 19 { word } else { word.clusters().slice(0, calc.min(18, word.clusters().len())).join() }
  let label = if part.headed { column.label.split() } else { () }
  let most = widest(column.longest + label)
  let least = if most < 8 * text.size { most } else { widest((column.words + label).map(start)) }
  if part.by_hand and column.words == () {
    // A long heading asks for words, and a short one for a figure or a tick.
    most = if column.label.split("\n").first().len() > 24 { 240pt } else { 48pt }
    least = calc.max(least, 30pt)
  } else if column.written_in {
    most += 48pt
    least += 20pt
  }
  (least: least + padding, most: calc.max(least, most) + padding)
}

// Short columns get all that they want first, and the long ones share the rest.
#let share-width(ranges, room) = {
  let spare = room - ranges.map(one => one.least).sum()
  let wanted = ranges.map(one => one.most - one.least)
  let widths = ranges.map(one => one.least)
  let weights = wanted.map(one => calc.sqrt(one.pt()))
  for at in range(ranges.len()).sorted(key: at => wanted.at(at)) {
    if weights.at(at) > 0 {
      let given = calc.min(wanted.at(at), spare * weights.at(at) / weights.sum())
      widths.at(at) += given
      spare -= given
      weights.at(at) = 0
    }
  }
  widths.map(width => width * (room / widths.sum()))
}

// Columns that do not fit go on to a second table, which repeats the columns that name a row.
#let split-columns(ranges, room, has-ends) = {
  let keys = if ranges.len() > 2 and has-ends { (0, 1) } else { (0,) }
  let groups = (keys,)
  for at in range(keys.len(), ranges.len()) {
    let needed = (groups.last() + (at,)).map(one => ranges.at(one).least).sum()
    if needed > room { groups.push(keys + (at,)) } else { groups.last().push(at) }
  }
  groups
}

#let draw-columns(part, room) = context {
  let ranges = part.columns.map(column => width-range(column, part))
  for places in split-columns(ranges, room, part.columns.position(one => one.label == "End") == 1) {
    let columns = places.map(at => part.columns.at(at))
    let heading = columns.map(column => table.cell(fill: shade, text(weight: "bold", plain(column.label))))
    let is-short(row) = row.all(cell => cell.first().len() < 600)
    block(above: 0.6em, below: 0.9em, breakable: not part.by_hand or part.rows.len() > 4, table(
      columns: share-width(places.map(at => ranges.at(at)), room),
      align: columns.map(one => if one.numeric { right } else { left } + if part.by_hand { horizon } else { top }),
      stroke: if part.headed { rule } else { (x: none, y: rule) },
      inset: (x, y) => if part.by_hand and y > 0 { (x: cell-inset.x, y: 0.8em) } else { cell-inset },
      ..if part.headed { (table.header(..heading),) },
      ..part.rows.map(row => {
        // One cell that cannot break keeps its whole row on a page.
        let (first, ..rest) = places.map(at => toned(row.at(at)))
        (table.cell(breakable: not is-short(row), first), ..rest)
      }).flatten(),
    ))
  }
}

// A wide table is set smaller before it is split.
#let draw-table(part, room) = context {
  let fixed = part.columns.len() * padding
  let needed = part.columns.map(column => width-range(column, part).least).sum() - fixed
  let scale = calc.min(1, 0.99 * (room - fixed) / calc.max(needed, 1pt))
  set text(size: calc.max(smallest-type, text.size * scale))
  draw-columns(part, room)
}

#let draw-facts(part) = block(above: 0.6em, below: 0.7em, grid(
  columns: (auto, auto, auto),
  column-gutter: 1fr,
  row-gutter: 0.55em,
  inset: (right: 8pt),
  ..part.items.map(((label, cell)) => grid.cell(
    colspan: if label.len() + cell.first().len() > 90 { 3 } else { 1 },
    [#emph(label + ":") #toned(cell)],
  )),
))

// Up to four boxes to a row, each with its label above its value.
#let draw-title-block(part) = {
  let across = if part.items.len() in (5, 6) { 3 } else { calc.min(4, part.items.len()) }
  let boxes = part.items.map(((label, cell)) => [#text(size: 7pt, upper(label)) \ #strong(toned(cell))])
  block(above: 0.6em, stroke: 0.8pt, table(columns: (1fr,) * across, stroke: rule, inset: 3pt, ..boxes))
}

#let draw-signatures(part) = block(breakable: false, above: 1.2em, {
  let (name, signature, date) = part.labels
  let tick(choice) = box(baseline: 1.5pt, square(size: 9pt, stroke: 0.6pt)) + h(4pt) + choice
  let decision = table.cell(colspan: part.roles.len(), {
    strong[Engineer's decision]
    h(2em)
    part.choices.map(tick).join(h(2em))
    block(above: 8pt, height: 16mm)[Comments]
  })
  table(
    columns: part.roles.map(_ => 1fr),
    stroke: rule,
    inset: 4pt,
    ..if part.choices != () { (decision,) },
    ..part.roles.map(role => stack(spacing: 9pt, strong(role), name, [#signature #h(1fr) #date #h(22%)])),
  )
})

#let draw-photos(part) = grid(
  columns: (1fr, 1fr, 1fr),
  gutter: 8pt,
  ..part.photos.map(photo => block(breakable: false, {
    image(photo.file, width: 100%, height: 48mm, fit: "contain")
    plain(photo.caption)
  })),
)

#let draw(part, keep-with-next: false) = context {
  let sheet = if page.flipped { page.height } else { page.width }
  let room = sheet - page.margin.left.length - page.margin.right.length
  if part.type == "heading" {
    heading(level: 2, plain(part.title))
  } else if part.type == "table" {
    caption(part.title)
    if keep-with-next and part.rows.len() == 1 { block(sticky: true, above: 0.6em, draw-table(part, room)) } else { draw-table(part, room) }
  } else if part.type == "facts" and part.framed {
    draw-title-block(part)
  } else if part.type == "facts" {
    caption(part.title)
    draw-facts(part)
  } else if part.type == "note" {
    let verdict = if part.verdict != none { toned(part.verdict) + h(0.5em) }
    block(sticky: keep-with-next, above: 0.7em, below: 0.7em, verdict + plain(part.text))
  } else if part.type == "plots" {
    let width = (room - 10pt * (part.plots.len() - 1)) / part.plots.len()
    let plots = part.plots.map(plot => draw-plot(plot, width))
    block(breakable: false, above: 1em, stack(dir: ltr, spacing: 10pt, ..plots))
  } else if part.type == "photos" {
    draw-photos(part)
  } else if part.type == "signatures" {
    draw-signatures(part)
  }
}
