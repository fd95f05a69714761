// A run of parts that stays on one page, such as a cable's sheet.
#import "blocks.typ": draw, draw-table
#import "plots.typ": draw-plot

#let longest-kept = 24 // A table of more rows may run on to the next page.

// Gathers the parts from each heading that asks for it up to the next heading.
#let gather(parts) = {
  let runs = ()
  let is-open = false
  for part in parts {
    if is-open and part.type != "heading" { runs.last().push(part) } else { runs.push((part,)) }
    if part.type == "heading" { is-open = part.one_piece }
  }
  runs
}

#let draw-beside(table, plot) = layout(size => {
  let share = if table.columns.len() > 5 { 0.62 } else { 0.5 }
  let left = size.width * share
  grid(
    columns: (left, 1fr),
    column-gutter: 10pt,
    draw-table(table, left),
    draw-plot(plot, size.width - left - 10pt),
  )
})

#let draw-piece(parts) = {
  let is-long = parts.any(part => part.at("rows", default: ()).len() > longest-kept)
  let has-plot = parts.last().type == "plots" and parts.at(-2).type == "table"
  block(breakable: is-long, above: 12pt, width: 100%, {
    line(length: 100%, stroke: 0.8pt)
    v(-6pt)
    for part in if has-plot { parts.slice(0, -2) } else { parts } { draw(part) }
    if has-plot { block(above: 0.8em, draw-beside(parts.at(-2), parts.last().plots.first())) }
  })
}
