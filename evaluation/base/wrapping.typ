// A word that is wider than its line is broken, and every other word is left whole.
#let wrapped(body) = {
  // Only in Latin, Greek and Cyrillic: other scripts join their letters, or break by themselves.
  show regex("[!-~¡-ԯḀ-῾]{18,}"): word => {
    let pieces = word.text.clusters().chunks(3).map(piece => box(piece.join())).join()
    // A box moves to the next line before it breaks, but cannot go on to the next page.
    if word.text.len() < 200 { box(pieces) } else { pieces }
  }
  body
}
