"""Writes prose with a sponsor's templates, spelling and noun."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from markupsafe import Markup

from . import markup, statements
from .house_style import HouseStyle
from .markup import Fragment


@dataclass(frozen=True)
class Writer:
    """The templates and the house style of one report."""

    templates: Path | None = None
    style: HouseStyle = field(default=HouseStyle())

    def prose(self, template: str, context: dict[str, Any], box: str = "") -> Fragment:
        """A template's prose, inside a ``div`` of the class ``box`` if one is named."""
        text = statements.render(template, context, self.templates, restyled=bool(self.style))
        return self.fragment(text, box)

    def part(self, name: str, design: str, context: dict[str, Any]) -> Markup:
        """The Markdown of a part of a design's template, not yet in the house style."""
        return statements.part(name, design, context, self.templates, restyled=bool(self.style))

    def fragment(self, markdown: str, box: str = "") -> Fragment:
        """Markdown as a piece of the report."""
        html = markup.to_html(str(markdown))
        if box and html:
            html = f'<div class="{box}">\n{html}</div>\n'
        return self.style.fragment(Fragment(html))
