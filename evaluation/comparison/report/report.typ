// Every document of a comparison. Everything that people typed arrives as data, never as markup.
#let data = json("data.json")
#let red = rgb("#c0392b")
#let pale = rgb("#fbe3df")
#let shades = ("": none, action: pale, warning: rgb("#fdf1c7"))

#set document(title: data.title)
#set text(size: 10pt, number-width: "tabular")
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 24mm, bottom: 20mm),
  header: {
    if data.simulated != "" { align(center, text(fill: red, weight: "bold", data.simulated)) }
    text(size: 8pt)[#data.kind #h(1fr) #strong(data.confidential)]
  },
  footer: context text(size: 8pt)[
    #data.title #h(1fr) Evaluated with Barobench · #counter(page).display("1 / 1", both: true)
  ],
)
#set heading(numbering: "1")
#show heading: set text(size: 13pt)
#show heading: set block(above: 1.6em, below: 0.8em)
#let minus(number) = number.replace("-", "−")
#let subscripts(body) = {
  show regex("_[A-Za-z]+"): found => sub(typographic: false, found.text.slice(1))
  body
}
#show "σ_pt": subscripts
#let caption(kind, title, words) = {
  counter(kind).step()
  block(sticky: true, above: 1.4em, below: 0.6em, text(size: 9pt)[
    #strong[#kind #context counter(kind).display(). #title.] #words
  ])
}

#let listing(part) = block(breakable: part.rows.len() > 12, above: 1.4em, below: 1.4em, {
  let count = part.headings.len()
  let grouped = part.rows.map(row => row.at(0)).dedup().len() < part.rows.len()
  caption("Table", part.title, part.caption)
  set text(size: if count > 11 { 7.5pt } else { 8.5pt })
  table(
    columns: count,
    align: (x, y) => (if part.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x: if count > 11 { 3pt } else if count > 8 { 4pt } else { 7pt }, y: 2.6pt),
    stroke: (_, y) => if y == 0 { (bottom: 0.6pt) } else if (
      y > 1 and (not grouped or part.rows.at(y - 1).at(0) != part.rows.at(y - 2).at(0))
    ) { (top: 0.3pt + luma(if grouped { 170 } else { 215 })) },
    fill: (x, y) => if y > 0 { shades.at(part.marks.at(y - 1).at(x)) },
    table.header(..part.headings.map(strong)),
    ..part
      .rows
      .map(row => row.zip(part.numeric).map(((cell, number)) => if number { minus(cell) } else { cell }))
      .flatten(),
  )
})

#let pairs(part) = {
  block(sticky: true, text(size: 9pt)[
    Row minus column: d above, U (k = 2) below#if part.unit != "" [ (#part.unit)].
    Shaded pairs are not equivalent.
  ])
  set text(size: 7.5pt)
  for matrix in part.matrices {
    // Boxes flow side by side; only a block can break across pages.
    let frame = if matrix.rows.len() > 24 { block } else { box.with(inset: (right: 1.2em, top: 0.8em), baseline: 100%) }
    frame(table(
      columns: matrix.columns.len() + 1,
      align: (x, _) => horizon + if x == 0 { left } else { right },
      inset: (x: 4pt, y: 2.4pt),
      stroke: 0.3pt + luma(190),
      table.header(strong(matrix.title), ..matrix.columns.map(strong)),
      ..matrix
        .rows
        .map(row => (
          strong(row.lab),
          ..row.cells.map(cell => if cell == none { [] } else {
            table.cell(fill: if cell.failed { pale }, stack(
              spacing: 2.2pt,
              minus(cell.texts.at(0)),
              text(fill: luma(90), minus(cell.texts.at(1))),
            ))
          }),
        ))
        .flatten(),
    ))
  }
}

#block(text(size: 20pt, weight: "bold", data.title))
#block(below: 1.4em, text(size: 13pt, data.kind))
#grid(
  columns: (auto, 1fr),
  column-gutter: 1.2em,
  row-gutter: 0.7em,
  ..data.facts.map(((name, fact)) => (strong(name), fact)).flatten(),
)

#for part in data.blocks {
  if part.kind == "heading" { heading(part.text) }
  if part.kind == "paragraphs" { for words in part.texts { par(words) } }
  if part.kind == "bullets" { list(..part.texts) }
  if part.kind == "table" { listing(part) }
  if part.kind == "pairs" { pairs(part) }
  if part.kind == "formulas" {
    block(below: 1.4em, grid(
      columns: (auto, 1fr),
      column-gutter: 1.2em,
      row-gutter: 1.1em,
      ..part
        .groups
        .map(((name, lines)) => (strong(name), stack(spacing: 0.75em, ..lines.map(subscripts))))
        .flatten(),
    ))
  }
  if part.kind == "plot" {
    caption("Figure", part.title, part.caption)
    for file in part.files { block(spacing: 0.6em, image(file, width: 100%)) }
  }
}
