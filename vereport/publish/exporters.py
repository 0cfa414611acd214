"""The nbconvert exporters. ``jupyter nbconvert --to vereport_pdf`` finds them too."""

from abc import abstractmethod
from pathlib import Path
from typing import Any

from nbconvert.exporters.exporter import Exporter
from traitlets import Unicode

from . import assembly
from .document import Document


class _ReportExporter(Exporter):
    """Exports an executed notebook without its code."""

    templates = Unicode("", help="A folder of templates that override the shipped ones.").tag(
        config=True
    )
    fonts = Unicode("", help="A folder of further fonts.").tag(config=True)
    extension = ""

    def __init__(self, **options: Any) -> None:
        # nbconvert's own preprocessors are all off by default, and slow to construct.
        super().__init__(default_preprocessors=[], file_extension=self.extension, **options)  # type: ignore[no-untyped-call]

    def from_notebook_node(self, nb: Any, resources: Any = None, **options: Any) -> tuple[Any, Any]:
        notebook, resources = super().from_notebook_node(nb, resources, **options)
        templates, fonts = (Path(name) if name else None for name in (self.templates, self.fonts))
        return self._write(assembly.assemble(notebook), templates, fonts), resources

    @abstractmethod
    def _write(self, document: Document, templates: Path | None, fonts: Path | None) -> str | bytes:
        """The file's content."""


class HtmlExporter(_ReportExporter):
    """One HTML file that loads nothing."""

    extension = ".html"
    output_mimetype = "text/html"

    def _write(self, document: Document, templates: Path | None, fonts: Path | None) -> str:
        from . import web

        return web.write(document, templates)


class PdfExporter(_ReportExporter):
    """PDF/A-2b, with no need of LaTeX or a browser."""

    extension = ".pdf"
    output_mimetype = "application/pdf"

    def _write(self, document: Document, templates: Path | None, fonts: Path | None) -> bytes:
        from . import pdf

        return pdf.write(document, templates, fonts)


class DocxExporter(_ReportExporter):
    """A Word document."""

    extension = ".docx"
    output_mimetype = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"

    def _write(self, document: Document, templates: Path | None, fonts: Path | None) -> bytes:
        from . import word

        return word.write(document, templates, fonts)


def export(
    notebook: Any, format: str, templates: Path | None = None, fonts: Path | None = None
) -> bytes:
    """A notebook as ``html``, ``pdf`` or ``docx``."""
    exporter: Any = {"html": HtmlExporter, "pdf": PdfExporter, "docx": DocxExporter}[format]
    options = {"templates": str(templates or ""), "fonts": str(fonts or "")}
    content, _ = exporter(**options).from_notebook_node(notebook)
    return content.encode() if isinstance(content, str) else content
