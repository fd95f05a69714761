// Charts in black and white: series differ by their dashes and their marks.
#let dashes = ("solid", "dashed", "dash-dotted", "densely-dotted")

#let pen(series, number) = if series.style == "limit" {
  (thickness: 0.6pt, paint: luma(70), dash: "dotted")
} else { (thickness: 0.9pt, dash: dashes.at(calc.rem(number, dashes.len()))) }

#let mark(number) = {
  let fill = if calc.even(number) { black } else { white }
  if calc.rem(number, 4) < 2 { circle(radius: 1.6pt, fill: fill, stroke: 0.5pt) } else { square(size: 3.2pt, fill: fill, stroke: 0.5pt) }
}

#let draw-plot(plot, width) = block(width: width, {
  let (across, up, gutter) = (width - 48pt, 9.5 * text.size, 28pt)
  let spot((x, y)) = (gutter + x * across, (1 - y) * up)
  let put((x, y), body) = place(dx: x - 40pt, dy: y - 10pt, box(width: 80pt, height: 20pt, align(center + horizon, body)))
  let key = ()
  block(below: 0.9em)[#strong(plot.title) #h(0.6em) #plot.y.label]
  set text(size: 7.5pt)
  block(width: width, height: up + 11pt, below: 3pt, {
    for (y, label) in plot.y.ticks {
      place(line(start: spot((0, y)), end: spot((1, y)), stroke: 0.3pt + luma(200)))
      place(dy: (1 - y) * up - 2.5pt, box(width: gutter - 3pt, align(right, label)))
    }
    for (x, label) in plot.x.ticks {
      place(line(start: spot((x, 0)), angle: 90deg, length: 2pt, stroke: 0.4pt))
      put((gutter + x * across, up + 7pt), label)
    }
    place(dx: gutter, rect(width: across, height: up, stroke: 0.4pt))
    for style in ("limit", "line", "points") {
      for (number, series) in plot.series.filter(one => one.style == style).enumerate() {
        let (first, ..rest) = series.points.map(spot)
        if style == "points" or rest == () {
          for point in (first, ..rest) { put(point, mark(number)) }
          key.push((series.label, box(mark(number)) + sym.space.nobreak + series.label))
        } else {
          place(curve(stroke: pen(series, number), curve.move(first), ..rest.map(curve.line)))
          key.push((series.label, box(baseline: -2pt, line(length: 16pt, stroke: pen(series, number))) + " " + series.label))
        }
      }
    }
  })
  pad(left: gutter, key.dedup(key: one => one.first()).map(array.last).join(h(9pt)) + h(1fr) + emph(plot.x.label) + h(20pt))
})
