// The layout of a certificate, in Typst. Copy it, edit it, and name it as `template` in the
// laboratory's settings. The manual's page on certificates lists what `data` holds.
// What people typed arrives as data, so it is never read as markup.
#let data = json("data.json")
#let words = data.words
#let accent = rgb("#1f4e79")
#let red = rgb("#b02418")
#let grey = luma(85)
#let shades = ("conditional pass": rgb("#fdf3d7"), "conditional fail": rgb("#fbe6d4"), "fail": rgb("#f8d9d5"))

#set text(size: 9.5pt, number-width: "tabular", ligatures: false, hyphenate: false, lang: data.language)
#set par(leading: 0.5em, spacing: 0.7em)
#set list(spacing: 0.5em)
#set page(
  margin: (x: 18mm, top: 15mm, bottom: 18mm),
  footer: context text(8pt, grey, grid(
    columns: (1fr, auto),
    column-gutter: 8mm,
    [
      #words.certificate #data.number, #words.issued_on #data.issued
      // In the footer, the end mark never needs a page of its own.
      #if counter(page).get() == counter(page).final() [#h(1fr) #box(words.end)]
    ],
    [#words.page #counter(page).display() #words.of #counter(page).final().first()],
  )),
)
#show heading: set text(10.5pt, accent)
#show heading: set block(above: 1.1em, below: 0.55em)
#let small(body) = text(8.5pt, body)
#let ruled(last) = (_, y) => if y == last { (bottom: 0.5pt) }

// ---- Letterhead
#grid(
  columns: (1fr, auto),
  column-gutter: 8mm,
  align: horizon,
  {
    text(13pt, weight: "bold", data.laboratory.name)
    for key in ("address", "contact", "accreditation") {
      if data.laboratory.at(key) != "" { linebreak() + small(data.laboratory.at(key)) }
    }
  },
  if data.logo != none { box(height: 16mm, layout(_ => {
    let wide = measure(image(data.logo, height: 16mm)).width > 55mm
    if wide { image(data.logo, width: 55mm) } else { image(data.logo, height: 16mm) }
  })) },
)
#line(length: 100%, stroke: 0.8pt + accent)
#text(17pt, accent, weight: "bold")[#words.title_of_page] #h(1fr) #text(12pt, weight: "bold", data.number)

#if data.reissue != "" { block(stroke: 0.6pt, inset: 5pt, width: 100%, strong(data.reissue)) }
#if data.missing.len() > 0 {
  block(stroke: 0.8pt + red, inset: 6pt, width: 100%)[
    #text(red, weight: "bold")[#words.missing]
    #small(list(..data.missing))
  ]
}

#v(2mm)
#grid(
  columns: (auto, 1fr),
  column-gutter: 1.2em,
  row-gutter: if data.facts.first().first().contains("\n") { 1em } else { 0.55em },
  ..data.facts.map(((name, fact)) => (strong(name), fact)).flatten(),
)

= #words.standards
#small(table(
  columns: data.standards.shares.map(share => if share == 0 { auto } else { share * 1fr }),
  inset: (left: 0pt, right: 8pt, y: 2.2pt),
  stroke: ruled(0),
  table.header(..data.standards.headings.map(strong)),
  ..data.standards.rows.flatten(),
))
#if data.traceability != "" { small(data.traceability) }

// ---- Results
#let result-table(result, size, columns) = text(size, table(
  columns: columns,
  align: (x, _) => if result.headings.at(x) == "" { left } else { right },
  inset: (x: 3pt, y: 2.2pt),
  stroke: ruled(1),
  fill: (_, y) => if y > 1 {
    shades.at(result.outcomes.at(y - 2), default: if calc.odd(y) { luma(245) })
  },
  table.header(..result.headings.map(strong), ..result.units),
  ..result.rows.flatten(),
))

// The type shrinks until the widest table fits, and the columns share what is left.
#let fitted(result) = layout(room => {
  let n = result.headings.len()
  let widths = range(n).map(x => {
    let cells = (strong(result.headings.at(x)), result.units.at(x), ..result.rows.map(row => row.at(x)))
    calc.max(..cells.map(cell => measure(text(8.5pt, cell)).width))
  })
  let scale = calc.min(1, (room.width - n * 6.2pt) / widths.sum())
  let shares = result.headings.map(name => if name == "" { 0 } else { 1 })
  let spare = (room.width - n * 6.1pt - scale * widths.sum()) / shares.sum()
  result-table(result, scale * 8.5pt, widths.zip(shares).map(((w, share)) => scale * w + 6.1pt + share * spare))
})

#for (n, result) in data.results.enumerate() {
  heading(result.title)
  if n == 0 { block(sticky: true, small(words.explanation)) }
  block(breakable: result.rows.len() > 14, fitted(result))
  let many = result.at("parameter_table", default: none)
  if many != none { fitted(many) }
  for parameter in result.parameters.slice(if many == none { 0 } else { many.rows.len() }) { par(parameter) }
  if result.legend.len() > 0 { par(small(result.legend.join(if result.legend.any(each => each.contains("\n")) { linebreak() } else { h(1em) }))) }
}

#if data.plotted { block(image("plot.svg", width: 100%, alt: words.plot)) }

#if data.conformity != none {
  block(breakable: false, above: 1.1em)[
    = #words.conformity
    #for result in data.results {
      strong(result.staged_verdict) + if result.staged_verdict.contains("\n") { linebreak() } else [ ]
    }
    #data.conformity.sentence

    #small(data.conformity.rule)
  ]
}

// The last block before the signature goes with it, so that a signature never stands alone.
#let sections = ()
#for workings in data.results.map(result => result.workings).filter(each => each != none) {
  let told = small(list(..workings.equations) + workings.inputs.map(par).join())
  sections.push(heading(workings.title) + block(sticky: workings.tables.len() > 0, told))
  for each in workings.tables { sections.push(block(breakable: each.rows.len() > 14, fitted(each))) }
}
#for (title, sentences) in data.notes {
  sections.push(heading(title) + small(list(..sentences)))
}
#for (n, section) in sections.enumerate(start: 1) {
  if n == sections.len() { block(sticky: true, above: 1.1em, section) } else { section }
}

// ---- Authorisation
#block(breakable: false, above: 1.3em, {
  let entry(label, ..lines) = {
    text(8pt, grey, label)
    for each in lines.pos() { if each != "" { linebreak() + each } }
  }
  grid(
    columns: (auto, 1.3fr, 1.4fr, 1.1fr),
    column-gutter: 5mm,
    entry(words.date_of_issue, data.issued),
    if data.operator != "" { entry(words.calibrated_by, data.operator) },
    entry(words.authorised, data.authorised_by, data.authoriser_role),
    entry(words.signature) + v(5mm) + line(length: 100%, stroke: 0.4pt),
  )
  set text(8pt, grey)
  par(words.closing)
  for result in data.results {
    par[#result.fingerprint_title: #box(result.fingerprint)]
  }
})

// ---- Annex
#for result in data.results.filter(result => result.budgets.len() > 0) {
  pagebreak()
  heading(result.annex_title)
  small(words.annex)
  for budget in result.budgets {
    block(breakable: budget.rows.len() > 40, above: 1.1em, {
      set text(7.5pt)
      block(sticky: true, text(9pt, strong(budget.title)))
      table(
        columns: (1fr, 21mm, 11mm, 16mm, 18mm, 19mm, 24mm, 12mm),
        align: (x, _) => if budget.numeric.at(x) { right } else { left },
        inset: (x: 3pt, y: 1.8pt),
        stroke: (_, y) => if y in (0, budget.rows.len() - 3) { (bottom: 0.4pt) },
        table.header(..budget.headings.map(strong)),
        ..budget.rows.flatten(),
      )
      budget.note
    })
  }
}
