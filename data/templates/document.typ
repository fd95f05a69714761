// The page of every fieldkit PDF: its margins, heading, footer and type.
// To change it, copy this file into a folder named fieldkit-templates beside the project.
#import "blocks.typ": draw, plain
#import "pieces.typ": draw-piece, gather

#let data = json(bytes(sys.inputs.document))
// A section that would end on a nearly empty page is set again, tight.
#let type-sizes = (
  card: (usual: 10.5pt, tight: 8pt),
  walk: (usual: 10pt, tight: 8pt),
  calculation: (usual: 9.5pt, tight: 7.6pt),
).at(data.kind, default: (usual: 8.5pt, tight: 7.6pt))
#let margin = (x: 13mm, top: 21mm, bottom: 16mm)

#set document(title: data.project + ": " + data.kind)
#set page(paper: data.paper, flipped: data.landscape, margin: margin)
// Letters that these built-in fonts lack, such as Hindi, come from the computer's own.
#set text(font: ("Libertinus Serif", "Noto Sans Bengali", "DejaVu Sans Mono"), ligatures: false, hyphenate: false)
#set par(leading: 0.45em, spacing: 0.8em)
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 2): set text(size: 11pt)
#show heading: set block(above: 10pt, below: 5pt)

#let page-header(section) = {
  set text(size: 9pt)
  grid(
    columns: (auto, 1fr, auto),
    align: horizon,
    if data.logo != none { pad(right: 8pt, box(height: 9mm, width: 28mm, image(data.logo, height: 100%, width: 100%, fit: "contain"))) } else [],
    [#data.project \ #strong(section.short_title)],
    if section.status != "" { box(stroke: 1pt, inset: 4pt, strong(section.status)) },
  )
  v(-3pt)
  line(length: 100%, stroke: 0.5pt)
}

#let page-footer(section) = context {
  set text(size: 8pt)
  grid(
    columns: (auto, 1fr, auto),
    if section.code != "" { pad(right: 12pt)[Record code: #text(font: "DejaVu Sans Mono", weight: "bold", section.code)] } else [],
    data.footer,
    pad(left: 12pt)[Page #here().page() of #counter(page).final().first()],
  )
}

#for (number, section) in data.sections.enumerate() {
  page(header: page-header(section), footer: page-footer(section), {
    set text(size: type-sizes.at(section.fit))
    [#metadata(number) <section-start>]
    heading(level: 1, plain(section.title))
    if section.subtitle != "" { par(plain(section.subtitle)) }
    let runs = gather(section.parts)
    let contents-at = if runs.first().first().at("framed", default: false) { 1 } else { 0 }
    for (at, run) in runs.enumerate() {
      if data.contents and number == 0 and at == contents-at {
        heading(level: 2, outlined: false)[Contents]
        outline(title: none, depth: 1)
      }
      // Signatures never stand on a page with nothing to sign for, nor photos without their finding.
      let following = runs.slice(at + 1, calc.min(at + 7, runs.len())).map(one => one.first().type)
      let is-held = following.at(0, default: none) == "photos" or following.find(one => one != "note") == "signatures"
      if run.len() > 1 { draw-piece(run) } else { draw(run.first(), keep-with-next: is-held) }
    }
    [#metadata(number) <section-stop>]
  })
}

// How many pages each section took, and how full its last is. The program reads this.
#context for (start, stop) in query(<section-start>).zip(query(<section-stop>)) {
  let room = if data.landscape { page.width } else { page.height } - margin.top - margin.bottom
  let (page: last, y, ..) = stop.location().position()
  let pages = last - start.location().page() + 1
  [#metadata((section: stop.value, pages: pages, filled: (y - margin.top) / room)) <section-end>]
}
