// The layout of the proposal. Its words and numbers come from pdf.py, as JSON.
#let d = json(bytes(sys.inputs.content))
#let (blue, red, grey, pale) = (rgb("#0072B2"), rgb("#D55E00"), luma(95), rgb("#EEF4F8"))
#let hairline = 0.4pt + luma(215)

#set document(title: d.head.title, author: d.head.company)
#set text(font: "Source Sans Pro", size: 10pt, lang: d.head.language, ligatures: false, hyphenate: false)
#set page(paper: "a4", margin: (x: 18mm, top: 16mm, bottom: 20mm), footer: context text(8pt, grey, grid(
  columns: (1fr, auto), gutter: 5mm,
  (d.head.company, d.head.footer).filter(part => part != "").join(" · "), counter(page).display("1 / 1", both: true),
)))
#show heading: set text(14pt, blue, weight: "semibold")
#show heading: set block(above: 8mm, below: 3.5mm)
#show regex("\\S{22,}"): word => word.text.clusters().join(sym.zws) // a name without spaces may break anywhere

#let small(body) = text(8.5pt, grey, body)

#let figures(items, columns, size: 13pt) = grid(
  columns: (1fr,) * columns, gutter: 2mm,
  ..items.map(((label, value)) => grid.cell(
    fill: pale, inset: 3mm, align: bottom, stack(spacing: 2.4mm, small(label), text(size, weight: "semibold", value)),
  )),
)

// Labels on the left, and values in the other columns.
#let rows(lines, columns: auto, values: right) = if lines.len() > 0 {
  table(
    columns: if columns == auto { (1fr,) + (auto,) * (lines.first().len() - 1) } else { columns },
    align: (x, _) => if x == 0 { left } else { values }, stroke: (_, _) => (bottom: hairline), inset: (x: 1.8mm, y: 1.7mm),
    ..lines.flatten(),
  )
}
#let headed(lines) = rows((lines.first().map(small), ..lines.slice(1)))

#let findings(items) = for (said, good, ..) in items {
  let weight = if good == false { "semibold" } else { "regular" }
  let mark = if good == false { text(red, weight: "bold", "!") } else { text(blue, "•") }
  block(above: 2.2mm, below: 0mm, grid(columns: (4mm, 1fr), mark, text(weight: weight, said)))
}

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

// The answer.
#if d.head.company != "" or d.head.logo != none {
  grid(
    columns: (1fr, 1.4fr), align: (left + horizon, right + horizon), gutter: 6mm,
    if d.head.logo != none { layout(_ => {
      let size = measure(image(bytes(d.head.logo)))
      image(bytes(d.head.logo), height: calc.min(16mm, 55mm * (size.height / size.width)))
    }) },
    text(12pt, weight: "semibold", d.head.company) + linebreak()
      + small(d.head.contact.join(if d.head.contact.len() > 3 { " · " } else { linebreak() })),
  )
}
#block(width: 100%, fill: blue, inset: 6mm, radius: 1.5mm, text(white, {
  block(below: 6mm, text(25pt, weight: "semibold", d.head.title))
  grid(
    columns: (1fr, auto), align: (left + bottom, right + bottom), gutter: 8mm,
    if d.head.at("for") != "" {
      text(8.5pt, d.head.at("for")) + linebreak() + text(13pt, weight: "semibold", d.head.client)
      if d.head.address != "" { linebreak() + d.head.address }
    },
    d.head.date + if d.terms != none { linebreak() + d.terms.valid },
  )
}))
#let a = d.answer
#if a.offer != "" { heading(a.offer) }
#let tone = if a.good == true { blue } else if a.good == false { red } else { grey }
#block(above: 5mm, below: 6mm, stroke: (left: 3pt + tone), inset: (left: 4mm, y: 1.5mm), {
  block(below: 3mm, text(15pt, weight: "semibold", a.verdict))
  block(below: 3mm, small(a.detail))
  set text(size: 8.5pt) if a.findings.len() > 6 // leaves room for the chart
  findings(a.findings)
})
#figures(a.cost, a.cost.len(), size: 16pt)
#figures(a.figures, 5, size: 12pt)
#plot(a.chart, calc.max(64mm - 7mm * calc.max(a.findings.len() - 2, 0), 32mm), note: a.note)

// What is bought, and what it does to the bills.
#let s = d.system
#if s.equipment.len() > 0 { block(breakable: false, above: 8mm, grid(
  columns: (1.15fr, 1fr), gutter: 9mm,
  heading(s.equipment_title) + rows(s.equipment.map(((label, value)) => (text(grey, label), value)), columns: (auto, 1fr), values: left),
  {
    heading(s.price_title)
    let dimmed(lines) = lines.map(line => line.map(cell => text(grey, cell)))
    rows((..s.price.items, ..dimmed(s.price.sums), s.price.total.map(cell => text(12pt, weight: "bold", cell)), ..dimmed(s.price.back)))
    if s.price.note != "" { block(above: 2mm, text(9pt, red, s.price.note)) }
  },
)) }
#block(breakable: false, above: 8mm, {
  heading(s.bill_title)
  grid(
    columns: (1fr, 1.15fr), gutter: 9mm, align: horizon,
    stack(spacing: 5mm, ..s.bars.zip((luma(150), blue)).map((((side, amount, share), colour)) => stack(
      spacing: 2mm, small(side) + h(2mm) + text(14pt, weight: "semibold", amount),
      rect(width: calc.max(share, 0.005) * 100%, height: 6mm, fill: colour),
    ))),
    text(9pt, headed(s.bill)),
  )
})
#plot(s.months, 48mm, note: s.months_note)
#if s.parts.len() > 1 or s.lines.len() > 0 { block(breakable: false, above: 8mm, {
  heading(s.parts_title)
  if s.parts.len() > 1 { figures(s.parts, calc.min(s.parts.len(), 4)) }
  grid(columns: (1fr, 1fr), column-gutter: 8mm, row-gutter: 4mm, ..s.lines.map(((title, lines)) => block(below: 1mm, strong(title)) + rows(lines)))
  if s.parts.len() + s.lines.len() > 1 { block(above: 2mm, small(s.parts_note)) }
}) }

// The other offers, one to a row, so that long names have room.
#let o = d.offers
#if o != none {
  block(above: 8mm, heading(o.title) + block(sticky: true, o.verdict) + for card in o.cards {
    let edge = if card.badge == "" { hairline } else { 1.2pt + blue }
    block(breakable: false, width: 100%, stroke: edge, radius: 1.5mm, inset: 3mm, above: 2.5mm, below: 0mm, {
      block(below: 3mm, text(11pt, weight: "semibold", card.name) + h(2mm) + text(blue, weight: "semibold", card.badge) + h(2mm) + small(card.contents))
      grid(
        columns: (1fr, 1.35fr, 0.9fr, 0.95fr, 1.85fr, 1.45fr), gutter: 2mm, align: bottom,
        ..card.figures.map(((label, value)) => stack(spacing: 1.8mm, text(8pt, grey, label), text(weight: "semibold", value))),
      )
      text(8.5pt, findings(card.findings))
    })
  })
  plot(o.chart, 40mm, note: o.note)
}

#let r = d.range
#block(breakable: false, above: 8mm, heading(r.title) + block(r.chances) + figures(r.figures, 3, size: 12pt))
#plot(r.chart, 40mm)
#if r.cases.len() > 2 { block(breakable: false, above: 6mm, heading(r.cases_title) + text(9pt, headed(r.cases))) }

#let b = d.basis
#block(breakable: false, above: 8mm, {
  heading(b.title)
  let half(lines) = rows(lines.map(((label, value)) => (text(grey, label), value)), columns: (1.2fr, 1fr))
  grid(columns: (1fr, 1fr), gutter: 9mm, ..b.main.chunks(calc.ceil(b.main.len() / 2)).map(half))
})
#if b.notes.len() > 0 { block(breakable: b.notes.len() > 5, above: 8mm, heading(b.notes_title) + text(9.5pt, list(..b.notes))) }

#block(breakable: false, above: 8mm, {
  if d.link != none { block(fill: pale, inset: 4mm, radius: 1.5mm, grid(
    columns: (auto, 1fr), gutter: 5mm, align: horizon,
    box(fill: white, inset: 2.5mm, image(bytes(d.link.code), format: "svg", width: 38mm)),
    link(d.link.url, text(weight: "semibold", d.link.text) + parbreak() + text(9pt, blue, d.link.url.slice(0, d.link.url.position("?")))),
  )) }
  if d.terms != none {
    heading(d.terms.valid)
    grid(columns: (1fr, 1fr), column-gutter: 12mm, row-gutter: (15mm, 2mm),
      ..d.terms.signers.map(((role, name)) => small(role) + linebreak() + name),
      ..(line(length: 100%, stroke: 0.6pt + grey),) * 2, ..(small(d.terms.line),) * 2,
    )
  }
})

#pagebreak()
#heading(b.appendix_title)
#figures(b.figures, 4, size: 10pt)
#columns(2, gutter: 6mm, for (section, lines) in b.all {
  set text(7.5pt)
  set par(leading: 0.4em)
  block(above: 3mm, table(
    columns: (1.2fr, 0.9fr, 1.25fr), stroke: (_, _) => (bottom: 0.3pt + luma(225)), inset: (x: 0.6mm, y: 0.9mm),
    table.header(table.cell(colspan: 3, text(8.5pt, weight: "bold", section))),
    ..lines.map(((label, value, source)) => (label, value, text(grey, source))).flatten(),
  ))
})
