// The record of a self-test.
#let data = json("data.json")
#let accent = rgb("#1f4e79")
#let red = rgb("#b02418")
#set document(title: "Validation record")
#set text(size: 9.5pt, number-width: "tabular", ligatures: false, hyphenate: false)
#set page(margin: 18mm, footer: context text(8pt, luma(85))[
  Validation record of #data.facts.at(0).at(1), #data.facts.at(1).at(1)
  #h(1fr) Page #counter(page).display() of #counter(page).final().first()
])

#text(17pt, accent, weight: "bold")[Validation record]

#grid(
  columns: (auto, 1fr),
  column-gutter: 1.2em,
  row-gutter: 0.7em,
  ..data.facts.map(((name, fact)) => (strong(name), fact)).flatten(),
)

#text(11pt, if data.ok { black } else { red }, strong(data.verdict))

#text(8pt, table(
  columns: (1.3fr, 1fr, auto, auto, auto, auto),
  align: (x, _) => if x in (2, 3, 4) { right } else { left },
  inset: (x: 3pt, y: 2.8pt),
  stroke: (_, y) => if y == 0 { (bottom: 0.5pt) },
  fill: (_, y) => if y > 0 and data.rows.at(y - 1).last() != "holds" { rgb("#f8d9d5") } else if calc.odd(y) { luma(245) },
  table.header(..data.headings.map(strong)),
  ..data.rows.flatten(),
))

#block(breakable: false)[
  #data.scope

  #v(8mm)
  #grid(
    columns: (1fr, 1fr, 1fr),
    column-gutter: 8mm,
    ..("Reviewed by", "Date", "Signature").map(label => line(length: 100%, stroke: 0.4pt) + text(8pt, label)),
  )
]
