// The look of the PDF. Tables are fitted to one-inch margins and 9.5 pt text.

#let accent = rgb("#1f4e79")
#let muted = rgb("#505050")
#let face = "Libertinus Serif"

#let shortened(string, most) = {
  let characters = string.replace("\n", " ").clusters()
  if characters.len() > most { characters.slice(0, most - 1).join() + "…" } else { characters.join() }
}

#let report(paper: "us-letter", running: "", kind: "", body) = {
  set text(font: face, size: 10.5pt, hyphenate: false, ligatures: false)
  set par(justify: true, leading: 0.55em, spacing: 0.95em)
  set page(
    paper: paper,
    margin: 1in,
    header: {
      set text(size: 9pt, fill: muted)
      grid(columns: (1fr, auto), gutter: 1em, shortened(running, 60), kind)
      v(-0.5em)
      line(length: 100%, stroke: 0.3pt + muted)
    },
    footer: context align(center, text(size: 9pt, fill: muted)[
      Page #counter(page).display() of #counter(page).final().first()
    ]),
  )
  show heading: set text(fill: accent)
  show heading: set par(justify: false)
  show heading: it => block(sticky: true, {
    if it.numbering != none {
      counter(heading).display(it.numbering)
      h(0.7em)
    }
    it.body
  })
  show heading: set text(size: 11pt, weight: "semibold")
  show heading: set block(above: 1.25em, below: 0.7em)
  show heading.where(level: 1): set text(size: 12pt, weight: "bold")
  show heading.where(level: 1): it => block(
    above: 1.8em,
    below: 1em,
    sticky: true,
    width: 100%,
    stroke: (bottom: 0.6pt + accent),
    inset: (bottom: 0.45em),
    it,
  )
  show raw: set text(size: 9pt)
  show math.equation.where(block: true): set block(above: 0.8em, below: 0.85em)
  body
}

#let kicker(body) = block(above: 0pt, below: 0.9em, pad(top: 0.2em, text(
  size: 11pt,
  fill: accent,
  tracking: 0.04em,
  smallcaps(body),
)))

#let title-line(body) = block(below: 1.1em, {
  set par(justify: false)
  text(size: 12pt, weight: "bold", body)
})

#let facts(pairs) = block(below: 1.2em, width: 100%, stroke: (y: 0.6pt + accent), inset: (y: 0.8em), {
  set text(size: 10pt)
  set par(justify: false)
  grid(
    columns: if pairs.len() > 4 { (auto, 1fr, auto, 1fr) } else { (auto, 1fr) },
    column-gutter: 1.6em,
    row-gutter: 0.6em,
    ..pairs.map(((name, value)) => (text(fill: muted, name), value)).flatten(),
  )
})

#let contents(depth) = {
  block(above: 1.4em, below: 0.8em, sticky: true, text(weight: "bold", fill: accent)[Contents])
  set text(size: 10pt)
  set par(leading: 0.45em)
  set outline.entry(fill: text(fill: muted, repeat(gap: 0.3em)[.]))
  outline(title: none, depth: depth)
  // The first page stands alone; if it runs over, the rest of the next is not left empty.
  block(above: 0pt, below: 0pt, height: 0pt)[#metadata(none)<contents:end>]
  context if query(<contents:end>).all(end => end.location().page() == 1) { pagebreak(weak: true) }
}

#let set-apart(role, body) = if role == "references" {
  set text(size: 10pt)
  set par(justify: false, hanging-indent: 1.5em, spacing: 0.75em)
  body
} else {
  let (tint, edge) = if role == "warning" { (rgb("#fdf4e8"), rgb("#b3541e")) } else { (rgb("#f3f6fa"), accent) }
  set text(size: 10pt)
  block(width: 100%, fill: tint, stroke: (left: 2pt + edge), inset: (x: 9pt, y: 7pt), body)
}

#let caption(word, number, body) = block(width: 100%, {
  set text(size: 10pt)
  set par(justify: false)
  [*#word~#number.* #body]
})

#let group-heading(body) = block(
  width: 100%,
  stroke: (bottom: 0.4pt),
  outset: (bottom: 3pt),
  text(weight: "semibold", body),
)

#let data-table(columns: (), head: 0, rows: 0, marked: (), signatures: false, ..cells) = {
  set text(size: 9.5pt, number-width: "tabular")
  set par(justify: false, leading: 0.45em)
  table(
    columns: columns,
    inset: (x, y) => (x: 4pt, bottom: 3.2pt, top: if signatures and y >= head { 26pt } else { 3.2pt }),
    fill: (x, y) => if y in marked { rgb("#e8eef5") },
    stroke: (x, y) => if signatures and y >= head { (bottom: 0.4pt) },
    table.hline(y: 0, stroke: 0.8pt),
    table.hline(y: head, stroke: 0.4pt),
    table.hline(y: rows, stroke: 0.8pt),
    ..cells,
  )
}

#let table-block(caption, body, notes, together) = block(breakable: not together, above: 1.1em, below: 1.2em, {
  if caption != none { block(sticky: true, below: 0.65em, caption) }
  block(above: 0pt, below: 0.6em, body)
  set text(size: 9pt, fill: muted)
  set par(leading: 0.45em, spacing: 0.55em, justify: false)
  for note in notes { par(note) }
})

#let figure-block(picture, caption) = block(breakable: false, above: 1.1em, below: 1.2em, width: 100%, {
  align(center, picture)
  block(above: 0.5em, caption)
})
