"""The nbconvert exporters. ``jupyter nbconvert --to vereport_pdf`` finds them too."""

import importlib
import sys
from abc import abstractmethod
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from nbconvert.exporters.exporter import Exporter
from traitlets import Unicode, default

from ..errors import RenderError
from ..present import markup
from ..runtime import full_disk
from . import assembly, formulas
from .blocks import Document

_NEEDS = {"html": (".web",), "pdf": (".pdf", "pikepdf"), "docx": (".word",)}


class _ReportExporter(Exporter):
    """Exports an executed notebook without its code."""

    templates = Unicode("", help="A folder of templates that override the shipped ones.").tag(
        config=True
    )
    fonts = Unicode("", help="A folder of further fonts.").tag(config=True)
    extension = ""

    def __init__(self, **options: Any) -> None:
        super().__init__(file_extension=self.extension, **options)  # type: ignore[no-untyped-call]

    @default("default_preprocessors")
    def _only_execution(self) -> list[str]:
        # nbconvert's own are all off by default, and slow to construct. --execute sets this one up.
        wanted = "ExecutePreprocessor" in self.config
        return ["vereport.execute.preprocessor.Execute"] if wanted else []

    def from_notebook_node(self, nb: Any, resources: Any = None, **options: Any) -> tuple[Any, Any]:
        try:
            notebook, resources = super().from_notebook_node(nb, resources, **options)
            templates = Path(self.templates) if self.templates else None
            fonts = Path(self.fonts) if self.fonts else None
            return self._write(assembly.assemble(notebook), templates, fonts), resources
        except (RenderError, OSError) as error:
            command = sys.modules.get("nbconvert.nbconvertapp")
            if not (command and command.NbConvertApp.initialized()):
                raise
            # nbconvert's command would show a traceback, whatever the exception.
            name = (resources or {}).get("unique_key", "notebook")
            reason = full_disk.temporary_trouble(error) or error
            raise SystemExit(f"{name} was not exported: {reason}") from None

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


def load(formats: Iterable[str]) -> None:
    """Do beforehand the imports that exporting will need."""
    for name in formats:
        for module in _NEEDS[name]:
            importlib.import_module(module, __package__)
    markup.to_html("")
    formulas.read(r"\alpha")


def export(
    notebook: Any, format: str, templates: Path | None = None, fonts: Path | None = None
) -> bytes:
    """A notebook as ``html``, ``pdf`` or ``docx``."""
    exporter: Any = {"html": HtmlExporter, "pdf": PdfExporter, "docx": DocxExporter}[format]
    options = {"templates": str(templates or ""), "fonts": str(fonts or "")}
    content, _ = exporter(**options).from_notebook_node(notebook)
    return content.encode() if isinstance(content, str) else content
