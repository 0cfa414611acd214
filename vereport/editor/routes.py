"""The editor's requests. All lie below a secret path, which is its token."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from tornado.web import HTTPError

from ..errors import StudyError
from ..preview.server import Local, Report, Route, Site
from .session import Session
from .study_file import ChangedMeanwhileError

_PAGE = Path(__file__).with_name("page")
_TYPES = {
    "html": "text/html; charset=utf-8",
    "css": "text/css; charset=utf-8",
    "js": "text/javascript; charset=utf-8",
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}
_POLICY = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'"
_TRYING = ThreadPoolExecutor(1)
_MALFORMED = (AttributeError, LookupError, TypeError, ValueError)


def of(session: Session) -> list[Route]:
    own = {"session": session}
    return [
        (r"(|[a-z]+\.(?:js|css))", _Page, {}),
        ("report", Report, {}),
        (r"report\.(pdf|docx)", _Document, own),
        ("change", _Change, own),
        ("try", _Try, own),
        ("write", _Write, own),
    ]


class _Page(Local):
    def get(self, name: str) -> None:
        file = _PAGE / (name or "index.html")
        if not file.is_file():
            raise HTTPError(404)
        self.set_header("Content-Type", _TYPES[file.suffix[1:]])
        self.set_header("Content-Security-Policy", _POLICY)
        self.write(file.read_bytes())


class _OfSession(Local):
    def initialize(self, site: Site, session: Session) -> None:  # type: ignore[override]
        self.site, self.session = site, session

    def refuse(self, error: Exception) -> dict[str, Any]:
        """The reply to a request that cannot be met."""
        if not isinstance(error, StudyError):
            self.set_status(400)
            return {"refusal": "That change was not understood, and was not saved."}
        is_stale = isinstance(error, ChangedMeanwhileError)
        return {"refusal": " ".join(each.message for each in error.mistakes), "is_stale": is_stale}


class _Document(_OfSession):
    def get(self, suffix: str) -> None:
        file = self.session.folder / f"{self.session.folder.name}.{suffix}"
        if not file.is_file():
            raise HTTPError(404)
        self.set_header("Content-Type", _TYPES[suffix])
        self.write(file.read_bytes())


class _Change(_OfSession):
    def post(self) -> None:
        reply = {}
        try:
            self.session.change(json.loads(self.request.body))
        except _MALFORMED as error:
            reply = self.refuse(error)
        self.write(reply | {"study": self.session.state()})


class _Try(_OfSession):
    async def post(self) -> None:
        try:
            asked, ticket = json.loads(self.request.body), self.session.next_trial()
            work = _TRYING.submit(self.session.try_values, asked, ticket)
            self.write(await asyncio.wrap_future(work))
        except _MALFORMED as error:
            self.write(self.refuse(error))


class _Write(_OfSession):
    def post(self) -> None:
        self.session.to_write.put(None)
        self.write({})
