"""The kernel's standard output and error."""

from ipykernel.iostream import OutStream


class QuietStream(OutStream):
    """IPython flushes many times for each cell, and each flush waits for another thread."""

    _is_written = False

    def write(self, string: str) -> int | None:  # type: ignore[override]
        written = super().write(string)
        self._is_written = True
        return written

    def flush(self) -> None:
        if self._is_written:
            self._is_written = False
            super().flush()  # type: ignore[no-untyped-call]
