// The layout of the client report. Its words and numbers come from pdf.py, as JSON.
#let d = json(bytes(sys.inputs.content))
#let blue = rgb("#0072B2")
#let grey = luma(95)

#set document(title: d.title, author: d.company)
#set text(font: "Libertinus Serif", size: 10.5pt, lang: d.language, ligatures: false, hyphenate: false)
#set page(paper: "a4", margin: (x: 18mm, top: 16mm, bottom: 20mm), footer: context text(8pt, grey, grid(
  columns: (1fr, auto), gutter: 5mm,
  (d.company, d.footer).filter(part => part != "").join(" · "), counter(page).display("1 / 1", both: true),
)))
#show heading: set text(14pt, blue)
#show heading: set block(above: 7mm, below: 3mm)

#let small(body) = text(8.5pt, grey, body)

#let figures(items, columns) = grid(
  columns: (1fr,) * columns, gutter: 2mm,
  ..items.map(((label, value)) => grid.cell(
    fill: luma(244), inset: (x: 3mm, y: 2.4mm), stack(spacing: 2mm, small(label), text(13pt, weight: "bold", value)),
  )),
)

#let plot(chart, height, note: "") = block(breakable: false, above: 6mm, {
  let width = 154mm
  let at(point) = (point.at(0) * width, point.at(1) * height)
  let pen(shape) = (paint: rgb(shape.colour), thickness: shape.width * 1pt, dash: shape.dash, join: "round")
  block(below: 2.5mm, text(11.5pt, weight: "bold", chart.title))
  block(below: 3.5mm, text(8.5pt, for shape in chart.shapes.filter(shape => shape.name != "") {
    let key = if shape.kind == "bars" { rect(width: 3mm, height: 2.2mm, fill: rgb(shape.colour)) } else {
      move(dy: -1mm, line(length: 6mm, stroke: pen(shape)))
    }
    box(box(key) + h(1.5mm) + shape.name) + h(4mm) + sym.zws
  }))
  pad(left: 18mm, bottom: if chart.x_title == "" { 5mm } else { 9mm }, box(width: width, height: height, {
    set text(8pt, grey)
    place(horizon, dx: -18mm, rotate(-90deg, reflow: true, box(width: height, align(center, chart.y_title))))
    place(bottom + center, dy: 8.5mm, chart.x_title)
    for (y, label, zero) in chart.y_ticks {
      place(dy: y * height, line(length: width, stroke: if zero { 0.7pt + grey } else { 0.4pt + luma(220) }))
      place(dx: -21.5mm, dy: y * height - 1mm, box(width: 20mm, align(right, label)))
    }
    for (x, label) in chart.x_ticks { place(dx: x * width - 10mm, dy: height + 2mm, box(width: 20mm, align(center, label))) }
    for shape in chart.shapes {
      let colour = rgb(shape.colour)
      if shape.kind == "bars" {
        for (x, y, w, h) in shape.boxes {
          place(dx: x * width, dy: y * height, rect(width: w * width, height: h * height, fill: colour))
        }
      } else if shape.kind == "lines" {
        if "area" in shape { place(polygon(fill: colour.transparentize(75%), ..shape.area.map(at))) }
        let (first, ..rest) = shape.points.map(at)
        place(curve(stroke: pen(shape), curve.move(first), ..rest.map(point => curve.line(point))))
      } else {
        let (x, y) = at(shape.points.first())
        place(dx: x - 1.3mm, dy: y - 1.3mm, circle(radius: 1.3mm, fill: colour, stroke: white))
      }
    }
  }))
  if note != "" { block(above: 2mm, small(note)) }
})

#grid(
  columns: (1fr, auto), align: (left + bottom, right + bottom), gutter: 6mm,
  stack(spacing: 3.5mm, text(24pt, blue, weight: "bold", d.title), (d.client, d.date).filter(part => part != "").join(" · ")),
  box(width: 62mm, stack(
    spacing: 2.5mm,
    if d.logo != none { layout(_ => {
      let size = measure(image(bytes(d.logo)))
      image(bytes(d.logo), height: calc.min(16mm, 55mm * (size.height / size.width)))
    }) },
    strong(d.company),
  )),
)
#line(length: 100%, stroke: 0.6pt + blue)
#block(stroke: (left: 3pt + if d.pays { blue } else { rgb("#D55E00") }), inset: (left: 4mm, y: 1.5mm), {
  block(below: 3mm, text(15pt, weight: "bold", d.verdict))
  if d.part_verdicts != "" { block(below: 3mm, d.part_verdicts) }
  small(d.basis)
})
#figures(d.figures, 4)
#small(d.account)
#plot(d.cash, 50mm, note: d.cash_note)
#plot(d.months, 36mm, note: d.months_note)

#if d.parts.len() > 1 { block(breakable: false, heading(d.parts_title) + figures(d.parts, calc.min(d.parts.len(), 3))) }

#if d.options != none {
  let o = d.options
  block(breakable: false, {
    heading(o.title)
    o.verdict
    set text(8.5pt)
    table(
      columns: (1fr,) + (auto,) * (o.header.len() - 1), align: (x, _) => bottom + if x == 0 { left } else { right },
      stroke: (_, y) => (bottom: if y == 0 { 0.6pt + grey } else { 0.4pt + luma(220) }), inset: (x: 1.5mm, y: 1.8mm),
      ..o.header.enumerate().map(((x, label)) => box(width: if x > 0 { 17mm } else { auto }, text(7.5pt, grey, hyphenate: " " not in label, label))),
      ..o.rows.flatten(),
    )
  })
  plot(o.chart, 46mm, note: o.note)
}

#block(breakable: false, {
  heading(d.risk_title)
  block(d.chances)
  figures(d.risk_figures, 4)
})
#plot(d.fan, 44mm)

#if d.notes.len() > 0 {
  block(breakable: d.notes.len() > 5, heading(d.notes_title) + text(9.5pt, list(..d.notes)))
}

// Two columns: of about the same length where they fit one page.
#let listing(sections) = for (section, rows) in sections {
  set text(7.5pt)
  set par(leading: 0.4em)
  block(above: 3mm, table(
    columns: (1.2fr, 0.9fr, 1.25fr), stroke: (_, _) => (bottom: 0.3pt + luma(225)), inset: (x: 0.6mm, y: 0.9mm),
    table.header(table.cell(colspan: 3, text(8.5pt, weight: "bold", section))),
    ..rows.map(((label, value, source)) => (label, value, text(grey, source))).flatten(),
  ))
}
#let count(sections) = sections.map(((_, rows)) => rows.len() + 2).sum(default: 0)
#let half = range(d.assumptions.len() + 1).sorted(
  key: n => calc.abs(count(d.assumptions.slice(0, n)) - count(d.assumptions.slice(n))),
).first()
#if count(d.assumptions) > 110 {
  heading(d.assumptions_title)
  columns(2, gutter: 6mm, listing(d.assumptions))
} else { block(breakable: false, {
  heading(d.assumptions_title)
  grid(columns: (1fr, 1fr), gutter: 6mm, listing(d.assumptions.slice(0, half)), listing(d.assumptions.slice(half)))
}) }
