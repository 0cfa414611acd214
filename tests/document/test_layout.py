"""No table is lost in being fitted to the page."""

from vereport.document import blocks, layout


def table(*texts, styles=()):
    cells = [blocks.Cell([blocks.Span(text, styles)], 0, x) for x, text in enumerate(texts)]
    return blocks.Table(cells, header_rows=0)


def test_one_column_that_is_wider_than_the_page_is_kept():
    wide = table("+".join("abcdefghijklmnopqrstuv"), styles=("math",))
    (fitted,) = layout.fit([wide], 468)
    assert fitted.cells == wide.cells


def test_a_blank_column_between_full_ones():
    (fitted,) = layout.fit([table("word " * 60, "", "word " * 60)], 468)
    assert fitted.widths[0] == fitted.widths[2] > 0.45
