// The report of a comparison. Everything that people typed arrives as data, never as markup.
#let data = json("data.json")
#let red = rgb("#c0392b")
#let pale = rgb("#fbe3df")

#set document(title: data.title)
#set text(size: 10pt, number-width: "tabular")
#set page(
  paper: "a4",
  margin: (x: 18mm, y: 20mm),
  header: if data.simulated != "" { align(center, text(fill: red, weight: "bold", data.simulated)) },
  footer: context text(size: 8pt)[
    #data.title #h(1fr) Evaluated with Barobench · #counter(page).display("1 / 1", both: true)
  ],
)
#set heading(numbering: "1")
#show heading: set text(size: 13pt)
#show heading: set block(above: 1.6em, below: 0.8em)
#let minus(number) = number.replace("-", "−")
#let caption(body) = block(sticky: true, text(size: 9pt, body))

#text(size: 18pt, weight: "bold", data.title)

#grid(
  columns: (auto, 1fr),
  column-gutter: 1.2em,
  row-gutter: 0.7em,
  ..data.facts.map(((name, fact)) => (strong(name), fact)).flatten(),
)

= How it was evaluated
#list(
  [d is a result minus the reference value, U its expanded uncertainty (k = 2), and En = d / U.
    u is a standard uncertainty. A result is equivalent if #box[|En| ≤ 1].],
  ..data.notes,
)

#for sheet in data.tables {
  set text(size: 8.5pt)
  block(breakable: sheet.rows.len() > 24, above: 2em, {
    heading(sheet.title)
    table(
      columns: sheet.headings.len(),
      align: (x, _) => if sheet.numeric.at(x) { right } else { left },
      inset: (x: 5pt, y: 2.6pt),
      stroke: (_, y) => if y == 0 { (bottom: 0.6pt) } else if (
        y > 1 and sheet.rows.at(y - 1).at(0) != sheet.rows.at(y - 2).at(0)
      ) { (top: 0.3pt + luma(190)) },
      fill: (_, y) => if y > 0 and sheet.failed.at(y - 1) { pale },
      table.header(..sheet.headings.map(strong)),
      ..sheet
        .rows
        .map(row => row.zip(sheet.numeric).map(((cell, number)) => if number { minus(cell) } else { cell }))
        .flatten(),
    )
  })
}

#for plot in data.plots {
  heading(plot.title)
  caption(plot.caption)
  for file in plot.files { block(spacing: 0.6em, image(file, width: 100%)) }
}

#if data.matrices.len() > 0 {
  heading[Pairs]
  caption[
    Row minus column: d above, U (k = 2) below#if data.unit != "" [ (#data.unit)].
    Shaded pairs are not equivalent.
  ]
  set text(size: 7.5pt)
  for matrix in data.matrices {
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
