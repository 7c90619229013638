// Around any template: the marks and the attachment, which no layout may lose.
#let data = json("data.json")
#let red = rgb("#b02418")

#set document(title: (data.mark, data.words.certificate, data.number).join(" ").trim())
#pdf.attach(
  "certificate.xml",
  mime-type: "application/xml",
  relationship: "alternative",
  description: "Digital Calibration Certificate",
)
#set page(paper: data.paper, foreground: if data.mark != "" {
  place(top + center, dy: if data.mark_sentence.contains("\n") { 4mm } else { 6mm }, text(9pt, red, weight: "bold", data.mark_sentence))
  place(center + horizon, rotate(-50deg, text(96pt, red.transparentize(87%), weight: "bold", data.words.watermark.split(" / ").first())))
})

#include "template.typ"
