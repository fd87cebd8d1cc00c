// The layout of the proposal. Its words, numbers and charts come from pdf.py, as JSON.
#let d = json(bytes(sys.inputs.content))
#let (blue, red, grey, pale) = (rgb(d.colours.blue), rgb(d.colours.red), luma(95), rgb("#EEF4F8"))
#let hairline = 0.4pt + luma(215)

#set document(title: d.head.title, author: d.head.company)
#set text(font: "Source Sans Pro", size: 10pt, lang: d.head.language, ligatures: false, hyphenate: false)
#set page(paper: "a4", margin: (x: 18mm, top: 16mm, bottom: 20mm), footer: context text(8pt, grey, grid(
  columns: (1fr, auto), gutter: 5mm,
  (d.head.company, d.head.footer).filter(part => part != "").join(" · "), counter(page).display("1 / 1", both: true),
)))
#show heading: set text(14pt, blue, weight: "semibold")
#show heading: set block(above: 7mm, below: 3mm)
// A very long name without spaces may break anywhere. No character is added for that, so it can still be copied.
#show regex("[^\\s@-]{28,}"): word => word.text.clusters().map(box).join()

#let small(body) = text(8.5pt, grey, body)
// Lines as they were typed. An e-mail address of any usual length is never split.
#let typed(lines) = {
  show regex("\\S{1,40}@\\S{1,40}"): box
  lines.join(linebreak())
}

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
    align: (x, _) => if x == 0 { left } else { values }, stroke: (_, _) => (bottom: hairline), inset: (x: 1.8mm, y: 1.5mm),
    ..lines.flatten(),
  )
}
#let headed(lines) = rows((lines.first().map(small), ..lines.slice(1)))

#let findings(items) = for (said, good, ..) in items {
  let weight = if good == false { "semibold" } else { "regular" }
  let mark = if good == false { text(red, weight: "bold", "!") } else { text(blue, "•") }
  block(above: 2.2mm, below: 0mm, grid(columns: (4mm, 1fr), mark, text(weight: weight, said)))
}

// A chart's title and note, around one of its pictures or around none.
#let plot(chart, picture) = block(breakable: false, above: 0mm, below: 0mm, inset: (top: 6mm), {
  block(below: 2.5mm, text(11.5pt, weight: "bold", chart.title))
  block(spacing: 0mm, if picture != none { image(bytes(picture.svg), format: "svg", height: picture.height * 1pt) })
  if chart.note != "" { block(above: 2mm, small(chart.note)) }
})

// Exactly one page. The chart takes the room that the text leaves, and an optional one may get none.
// Text that is still too long is set smaller.
#let sheet(over, chart: none, optional: false, under: none) = page(layout(size => {
  let frame = if chart == none { 0mm } else { measure(plot(chart, none), width: size.width).height }
  let parts = (over, if under != none { pad(top: 7mm, under) })
  let height-at(factor) = factor * parts.map(body => measure(body, width: size.width / factor).height).sum()
  let room = size.height - 1mm - if chart == none or optional { 0mm } else { frame + chart.pictures.first().height * 1pt }
  let factor = 1.0
  while height-at(factor) > room { factor *= 0.95 }
  let fitted(body) = if body != none {
    block(spacing: 0mm, scale(factor * 100%, reflow: true, block(width: size.width / factor, breakable: false, body)))
  }
  let left = size.height - 1mm - height-at(factor) - frame
  let fitting = if chart == none { () } else { chart.pictures.filter(picture => picture.height * 1pt <= left + 0.1mm) }
  block(height: size.height, breakable: false, {
    fitted(parts.at(0))
    if fitting.len() > 0 { plot(chart, fitting.last()) }
    fitted(parts.at(1))
  })
}))

// The answer.
#let a = d.answer
#sheet(chart: a.chart, {
  if d.head.company != "" or d.head.logo != none {
    grid(
      columns: (55mm, 1fr), align: (left + horizon, right + horizon), gutter: 6mm,
      if d.head.logo != none { context {
        let size = measure(image(bytes(d.head.logo)))
        image(bytes(d.head.logo), height: calc.min(16mm, 55mm * (size.height / size.width)))
      } },
      text(12pt, weight: "semibold", d.head.company) + par(leading: 0.45em, spacing: 2mm, small(typed(d.head.contact))),
    )
  }
  block(width: 100%, fill: blue, inset: 6mm, radius: 1.5mm, text(white, {
    block(below: 5mm, text(23pt, weight: "semibold", d.head.title))
    grid(
      columns: (1fr, auto), align: (left + bottom, right + bottom), gutter: 8mm,
      if d.head.at("for") != "" {
        text(8.5pt, d.head.at("for")) + linebreak() + text(13pt, weight: "semibold", d.head.client)
        if d.head.address.len() > 0 { linebreak() + typed(d.head.address) }
      },
      d.head.date + if d.terms != none { linebreak() + d.terms.valid },
    )
  }))
  if a.offer != "" { heading(a.offer) }
  let tone = if a.good == true { blue } else if a.good == false { red } else { grey }
  block(above: 5mm, below: 6mm, stroke: (left: 3pt + tone), inset: (left: 4mm, y: 1.5mm), {
    block(below: 3mm, text(15pt, weight: "semibold", a.verdict))
    block(below: 3mm, small(a.detail))
    set text(size: 9pt) if a.findings.len() > 6
    findings(a.findings)
  })
  block(below: 2mm, figures(a.cost, a.cost.len(), size: 16pt))
  if a.figures.len() > 0 { figures(a.figures, 5, size: 12pt) }
})

// A plan's steps, its ladder and what lost.
#let n = d.plan
#if n != none { sheet({
  if n.steps.len() > 0 { heading(n.title) }
  for step in n.steps {
    block(width: 100%, stroke: hairline, radius: 1.5mm, inset: 3mm, above: 2.5mm, below: 0mm, {
      block(below: 3mm, text(11pt, weight: "semibold", step.title))
      grid(
        columns: (1fr,) * 3, gutter: 3mm, align: bottom,
        ..step.figures.map(((label, value)) => stack(spacing: 1.8mm, text(8pt, grey, label), text(weight: "semibold", value))),
      )
      if step.details != "" { block(above: 3mm, text(9pt, step.details)) }
      text(9pt, findings(step.warnings))
    })
  }
  if n.advice != "" { block(above: 3mm, small(n.advice)) }
  if n.ladder.len() > 0 {
    let colours = (price: rgb(d.colours.without), gain: blue, loss: red)
    let bar((kind, label, share)) = box(rect(width: 1pt + share * 70mm, height: 2.6mm, fill: colours.at(kind))) + h(2mm) + label
    heading(n.ladder_title)
    rows(
      n.ladder.map(((name, contents, bars)) => (strong(name) + linebreak() + small(contents), bars.map(bar).join(linebreak()))),
      columns: (1fr, 108mm), values: left,
    )
  }
  if n.rivals.len() > 0 { heading(n.rivals_title) + text(9.5pt, list(..n.rivals)) }
}) }

// What it does to the bills, and how sure that is.
#let (b, p, r) = (d.bills, d.parts, d.range)
#sheet(
  chart: b.chart, optional: true,
  {
    heading(b.title)
    grid(
      columns: (1fr, 1.15fr), gutter: 9mm, align: horizon,
      stack(spacing: 4mm, ..b.bars.zip((rgb(d.colours.without), blue)).map((((side, amount, share), colour)) => stack(
        spacing: 2mm, small(side) + h(2mm) + text(14pt, weight: "semibold", amount),
        rect(width: calc.max(share, 0.005) * 100%, height: 5mm, fill: colour),
      ))),
      text(9pt, headed(b.table)),
    )
  },
  under: {
    heading(r.title)
    block(below: 2.5mm, small(r.chances))
    block(below: 2mm, figures(r.figures, 3, size: 12pt))
    if r.cases.len() > 2 { text(9pt, headed(r.cases)) }
    heading(d.basis.title)
    let half(lines) = text(9pt, rows(lines.map(((label, value)) => (text(grey, label), value)), columns: (1.3fr, 1fr)))
    grid(columns: (1fr, 1fr), gutter: 9mm, ..d.basis.main.chunks(calc.ceil(d.basis.main.len() / 2)).map(half))
  },
)

// The other offers, one to a row, so that long names have room.
#let o = d.offers
#if o != none { sheet(chart: o.chart, optional: true, heading(o.title) + block(below: 4mm, o.verdict) + for card in o.cards {
  let edge = if card.badge == "" { hairline } else { 1.2pt + blue }
  block(width: 100%, stroke: edge, radius: 1.5mm, inset: 3mm, above: 2.5mm, below: 0mm, {
    block(below: 3mm, text(11pt, weight: "semibold", card.name) + h(2mm) + text(blue, weight: "semibold", card.badge) + h(2mm) + small(card.contents))
    grid(
      columns: (1fr, 1.35fr, 0.9fr, 0.95fr, 1.85fr, 1.45fr), gutter: 2mm, align: bottom,
      ..card.figures.map(((label, value)) => stack(spacing: 1.8mm, text(8pt, grey, label), text(weight: "semibold", value))),
    )
    text(8.5pt, findings(card.findings))
  })
}) }

// What is bought, on what conditions it gains, and the price beside the signatures.
#let s = d.order
#sheet(
  {
    if s.equipment.len() > 0 {
      heading(s.equipment_title)
      rows(s.equipment.map(((label, lines)) => (text(grey, label), typed(lines))), columns: (40mm, 1fr), values: left)
    }
    if p != none and p.gains.len() + p.lines.len() > 0 {
      heading(p.title)
      if p.gains.len() > 0 { figures(p.gains, calc.min(p.gains.len(), 4), size: 12pt) }
      let line-of((title, lines)) = block(below: 1mm, strong(title)) + text(9pt, rows(lines))
      if p.lines.len() > 0 { grid(columns: (1fr, 1fr), column-gutter: 8mm, row-gutter: 4mm, ..p.lines.map(line-of)) }
      block(above: 2mm, small(p.note))
    }
    if s.conditions.len() > 0 { heading(s.conditions_title) + text(9.5pt, list(..s.conditions)) }
    if s.notes.len() > 0 { heading(s.notes_title) + text(9.5pt, list(..s.notes)) }
    if d.link != none { block(above: 6mm, width: 100%, fill: pale, inset: 3mm, radius: 1.5mm, grid(
      columns: (auto, 1fr), gutter: 5mm, align: horizon,
      box(fill: white, inset: 2.5mm, image(bytes(d.link.code), format: "svg", width: 38mm)),
      link(d.link.url, text(weight: "semibold", d.link.text) + parbreak() + text(9pt, blue, d.link.url.slice(0, d.link.url.position("?")))),
    )) }
  },
  under: if s.equipment.len() > 0 or d.terms != none { block(width: 100%, stroke: 1pt + blue, radius: 1.5mm, inset: 5mm, grid(
    columns: if d.terms == none { 1fr } else { (1fr, 1fr) }, gutter: 10mm,
    {
      heading(s.price_title)
      let dimmed(lines) = lines.map(line => line.map(cell => text(grey, cell)))
      rows((..s.price.items, s.price.total.map(cell => text(13pt, weight: "bold", cell)), ..dimmed(s.price.sums + s.price.back)))
      if s.price.note != "" { block(above: 2mm, text(9pt, red, s.price.note)) }
    },
    ..if d.terms != none { (heading(d.terms.valid) + for (role, name) in d.terms.signers {
      block(above: 4mm, below: 11mm, small(role) + h(2mm) + name)
      block(above: 0mm, below: 1.5mm, line(length: 100%, stroke: 0.6pt + grey))
      block(above: 0mm, text(7.5pt, grey, d.terms.line))
    },) },
  )) },
)

#if d.annex != none {
  heading(d.annex.title)
  figures(d.annex.figures, 4, size: 10pt)
  plot(d.annex.chart, d.annex.chart.pictures.first())
  v(4mm)
  columns(2, gutter: 6mm, for (section, lines) in d.annex.all {
    set text(7.5pt)
    set par(leading: 0.4em)
    block(above: 3mm, table(
      columns: (1.2fr, 0.9fr, 1.25fr), stroke: (_, _) => (bottom: 0.3pt + luma(225)), inset: (x: 0.6mm, y: 0.9mm),
      table.header(table.cell(colspan: 3, text(8.5pt, weight: "bold", section))),
      ..lines.map(((label, value, source)) => (label, value, text(grey, source))).flatten(),
    ))
  })
}
