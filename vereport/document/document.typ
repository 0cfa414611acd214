// Turns the document's blocks into calls of style.typ, which holds the whole look.
#import "style.typ" as style
#import "main-formula.typ" as formula

#let data = json("document.json")

#let style-functions = (bold: strong, italic: emph, sub: sub, super: super)

// Plain text. A word too long for its line may break anywhere, unless its hyphens will do.
#let words(string) = {
  for (index, line) in string.replace("\t", " ").split("\n").enumerate() {
    if index > 0 { linebreak() }
    let start = 0
    for long in line.matches(regex("[!-~¡-ɏ]{28,}")) {
      line.slice(start, long.start)
      let hyphenated = long.text.split(regex("\\w-[a-z]")).all(part => part.len() < 20)
      // Boxes have no direction, so in a right-to-left phrase they would be set backwards.
      let (before, after) = if "\u{2067}" in line { ("\u{2066}", "\u{2069}") } else { (none, none) }
      if hyphenated { long.text } else { before + long.text.clusters().map(box).join() + after }
      start = long.end
    }
    line.slice(start)
  }
}

// Spans, with their styles, formulas and links.
#let styled-text(spans) = for span in spans {
  let body = if "math" in span.styles {
    formula.inline(span.tree, span.spoken)
  } else if "code" in span.styles {
    raw(span.text)
  } else {
    words(span.text)
  }
  for name in span.styles {
    if name in style-functions { body = style-functions.at(name)(body) }
  }
  if span.link.starts-with("#") {
    link(label(span.link.slice(1)), body)
  } else if span.link != "" {
    link(span.link, body)
  } else { body }
}

#let anchored(body, anchor) = if anchor == "" { body } else [#body#label(anchor)]

// A table's cells, without its caption and notes.
#let table-of(item) = {
  let rows = calc.max(..item.cells.map(cell => cell.row + cell.rowspan))
  let cell-of(cell) = {
    let body = styled-text(cell.text)
    let in-header = cell.row < item.header_rows
    let has-headings-below = cell.row + cell.rowspan < item.header_rows
    let heads-group = has-headings-below and cell.align == "center"
    table.cell(
      x: cell.column,
      y: cell.row,
      rowspan: cell.rowspan,
      colspan: cell.colspan,
      breakable: cell.rowspan > 1 or cell.row in item.splittable_rows,
      align: (left: left, right: right, center: center).at(cell.align)
        + if in-header or item.role == "signatures" { bottom } else { top },
      if heads-group {
        style.group-heading(body)
      } else if cell.is_heading or cell.row in item.adopted_rows {
        text(weight: "semibold", body)
      } else { body },
    )
  }
  // Typst keeps rows together only by a cell that spans them, here in a column of no width.
  let row-ties = item.rows_kept_with_next.map(y => table.cell(
    x: item.widths.len(),
    y: y,
    rowspan: 2,
    breakable: false,
    inset: 0pt,
  )[])
  style.data-table(
    columns: item.widths.map(share => share * 1fr) + if row-ties != () { (0pt,) },
    head: item.header_rows,
    rows: rows,
    marked: item.adopted_rows,
    signatures: item.role == "signatures",
    ..if item.header_rows > 0 {
      (table.header(..item.cells.filter(cell => cell.row < item.header_rows).map(cell-of)),)
    },
    ..item.cells.filter(cell => cell.row >= item.header_rows).map(cell-of),
    ..row-ties,
  )
}

// The table, under its caption on each page but its first. A grid's header holds the same room on
// every page, and on the first is empty and drawn back over what precedes it. So where the pages
// break never depends on what the header says, and the layout settles at once.
#let with-repeated-caption(item, body) = layout(room => {
  let caption(words) = pad(bottom: 0.65em, style.caption("Table", item.number, words))
  let height-of(it) = measure(it, width: room.width).height
  let repeated = caption[#styled-text(item.caption) (continued)]
  if height-of(repeated) > room.height / 4 { repeated = caption[(continued)] }
  let height = height-of(repeated)
  let start = here()
  let header = block(width: 100%, height: height, breakable: false, {
    context if query(selector(<vereport:page>).after(start).before(here())) != () { repeated }
    [#metadata(none)<vereport:page>]
  })
  v(-height)
  grid(columns: 100%, inset: 0pt, gutter: 0pt, stroke: none, fill: none, grid.header(header), body)
})

#let blocks(items) = for (index, item) in items.enumerate() {
  let kind = item.type
  let following = items.at(index + 1, default: (type: none)).type
  if kind == "Heading" and item.level == 0 {
    style.title-line(styled-text(item.text))
  } else if kind == "Heading" {
    let body = styled-text(item.text)
    anchored(heading(level: item.level, numbering: (..) => item.number, body), item.anchor)
  } else if kind == "Paragraph" and following == "Formula" {
    block(sticky: true, width: 100%, par(styled-text(item.text)))
  } else if kind == "Paragraph" {
    let body = styled-text(item.text)
    if item.role == "kicker" { style.kicker(body) } else { par(body) }
  } else if kind == "Formula" {
    formula.displayed(item.tree, item.spoken)
  } else if kind == "Code" {
    raw(item.text, block: true)
  } else if kind == "ItemList" {
    let entries = item.items.map(blocks)
    if item.start == none { list(..entries) } else { enum(start: item.start, ..entries) }
  } else if kind == "Box" {
    let body = style.set-apart(item.role, blocks(item.blocks))
    if item.keep_together { block(breakable: false, width: 100%, body) } else { body }
  } else if kind == "DefinitionList" {
    style.facts(item.pairs.map(pair => pair.map(styled-text)))
  } else if kind == "Table" {
    let caption = if item.number != "" {
      let words = styled-text(item.caption) + if item.continued [ (continued)]
      anchored(style.caption("Table", item.number, words), item.anchor)
    }
    let body = table-of(item)
    if caption != none and not item.keep_together { body = with-repeated-caption(item, body) }
    style.table-block(caption, body, item.notes.map(styled-text), item.keep_together)
  } else if kind == "Picture" {
    let picture = image(item.data, width: item.width * 1pt, alt: item.alt)
    let caption = style.caption("Figure", item.number, styled-text(item.caption))
    anchored(style.figure-block(picture, caption), item.anchor)
  } else if kind == "Contents" {
    style.contents(item.depth)
  } else if kind == "HorizontalRule" {
    line(length: 100%, stroke: 0.4pt)
  }
}

#set document(title: data.title, author: data.authors, description: data.kind)
#set text(lang: "en", region: data.region)
#style.report(
  paper: (letter: "us-letter", a4: "a4").at(data.paper),
  running: data.running,
  kind: data.kind,
  blocks(data.blocks),
)
