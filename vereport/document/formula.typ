// Turns a formula's tree into Typst's own elements. No part of it is read as markup.

#let classes = (
  binary: "binary",
  relation: "relation",
  punctuation: "punctuation",
  opening: "opening",
  closing: "closing",
)
#let glyph(character) = [#symbol(character)]
// A bracket or an operator, at a multiple of its usual height.
#let sized(character, size) = if size == 1 { glyph(character) } else {
  math.stretch(glyph(character), size: size * 1em)
}

#let atom(node) = if node.kind == "letter" or node.kind == "large" {
  glyph(node.text)
} else if node.kind == "middle" {
  h(1em / 6) + math.class("normal", math.mid(glyph(node.text))) + h(1em / 6)
} else if node.kind in ("word", "function", "number") {
  let body = text(node.text)
  body = if "italic" in node.face { math.italic(body) } else { math.upright(body) }
  math.class("normal", if "bold" in node.face { math.bold(body) } else { body })
} else {
  math.class(classes.at(node.kind, default: "normal"), sized(node.text, node.size))
}

// The nodes side by side. It starts as empty content, so that no nodes give content too.
#let row(nodes) = [] + for node in nodes {
  let kind = node.type
  let optional(nodes) = if nodes != () { row(nodes) }
  if kind == "Atom" {
    atom(node)
  } else if kind == "Space" {
    h(node.em * 1em)
  } else if kind == "Group" and node.body == () {
    math.class("normal", box())
  } else if kind == "Group" and node.style == "" {
    row(node.body)
  } else if kind == "Group" {
    if node.style == "display" { math.display(row(node.body)) } else { math.inline(row(node.body)) }
  } else if kind == "Fraction" and node.ruled {
    math.frac(row(node.above), row(node.below))
  } else if kind == "Fraction" {
    math.vec(delim: none, row(node.above), row(node.below))
  } else if kind == "Root" {
    math.root(optional(node.index), row(node.body))
  } else if kind == "Scripts" {
    let base = row((node.base,))
    base = if node.stacked { math.limits(base) } else { math.scripts(base) }
    math.attach(base, b: optional(node.below), t: optional(node.above))
  } else if kind == "Accent" {
    math.accent(row(node.body), node.mark)
  } else if kind == "Stroke" and node.brace {
    if node.over { math.overbrace(row(node.body)) } else { math.underbrace(row(node.body)) }
  } else if kind == "Stroke" {
    if node.over { math.overline(row(node.body)) } else { math.underline(row(node.body)) }
  } else if kind == "Fenced" {
    // An absent bracket still needs something in its place, or the body's own end would grow.
    let side(class, character) = math.class(class, if character == "" { box() } else {
      sized(character, if node.size == none { 1 } else { node.size })
    })
    let whole = side("opening", node.opening) + row(node.body) + side("closing", node.closing)
    if node.size == none { math.lr(whole) } else { whole }
  } else if kind == "Grid" {
    let cell(x, nodes) = {
      let body = if node.display { math.display(row(nodes)) } else { row(nodes) }
      let align-point = $&$.body
      let align = node.aligns.at(x)
      h(node.gaps.at(x) * 1em)
      if align == "left" { align-point }
      body
      if align == "right" { align-point }
    }
    math.mat(
      delim: none,
      column-gap: 0pt,
      row-gap: if node.display { 0.6em } else { 0.3em },
      ..node.rows.map(cells => cells.enumerate().map(((x, nodes)) => cell(x, nodes))),
    )
  } else {
    panic("no way to set " + kind)
  }
}

#let inline(nodes, alt) = math.equation(alt: alt, row(nodes))

// A displayed formula. One a little wider than its place, as in a list, is made smaller to fit.
#let displayed(nodes, alt) = context {
  let whole = math.equation(block: true, alt: alt, row(nodes))
  let width = measure(whole).width
  if width < 350pt { whole } else {
    layout(place => {
      set text(size: 1em * calc.min(1, place.width / width))
      block(width: 100%, whole)
    })
  }
}
