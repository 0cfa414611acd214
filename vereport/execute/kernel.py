"""A real kernel of this interpreter, shut off from the user's settings."""

import asyncio
import contextlib
import os
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import KernelManager

from ..errors import RenderError
from . import handover

_LEAKS = (
    "IPYTHON",
    "IPY_",
    "JUPYTER",
    "PYTHONSTARTUP",
    "PYTHONWARNINGS",
    "LC_",
    "LANG",
)
_LONGEST_SOCKET_PATH = 90
_START_SECONDS = 120


class _PinnedManager(KernelManager):
    """Ignores every installed kernelspec."""

    @property
    def kernel_spec(self) -> KernelSpec:
        argv = [sys.executable, "-P", "-m", f"{__package__}.startup", "-f", "{connection_file}"]
        return KernelSpec(argv=argv, language="python", display_name="vereport")


class Kernel:
    """A kernel that has been launched, and its private folder."""

    def __init__(self, manager: KernelManager, folder: Path) -> None:
        self.manager, self.folder = manager, folder
        self.handover = folder / "handover"
        self.connected: Any = None

    def client(self) -> Any:
        """The one connection that every notebook uses; a new one would cost a wait each time."""
        if self.connected is None:
            from jupyter_core.utils import run_sync

            self.manager.client_class = "jupyter_client.asynchronous.AsyncKernelClient"
            self.connected = client = self.manager.client()
            client.start_channels(stdin=False, hb=False, control=False)
            client.allow_stdin = False
            try:
                run_sync(client.wait_for_ready)(timeout=_START_SECONDS)  # type: ignore[arg-type]
            except RuntimeError as error:
                log = (self.folder / "kernel.log").read_text("utf-8", "replace")
                said = log.strip().rpartition("\n")[2]  # the cause, without its traceback
                raise RenderError(f"The Python kernel did not start: {error}\n{said}") from None
        return self.connected


@contextlib.contextmanager
def launched() -> Iterator[Kernel]:
    """Launch a kernel without waiting for it, and leave none running, whatever happens."""
    with (
        _selector_loops(),
        tempfile.TemporaryDirectory(prefix="vereport-", ignore_cleanup_errors=True) as name,
    ):
        folder = Path(name)
        manager = _PinnedManager(connection_file=str(folder / "kernel.json"))
        if os.name == "posix" and len(os.fsencode(name)) < _LONGEST_SOCKET_PATH:
            manager.transport, manager.ip = "ipc", str(folder / "socket")
        kernel = Kernel(manager, folder)
        (folder / "work").mkdir()
        try:
            with (folder / "kernel.log").open("wb") as log:
                manager.start_kernel(
                    cwd=str(folder / "work"), env=_environment(kernel), stdout=log, stderr=log
                )
            yield kernel
        finally:
            if kernel.connected:
                kernel.connected.stop_channels()
            if manager.has_kernel:
                # Killed and reaped first, because the manager looks only every tenth of a second.
                process = manager.provisioner.process  # type: ignore[union-attr]
                process.kill()
                process.wait()
                manager.shutdown_kernel(now=True)


@contextlib.contextmanager
def _selector_loops() -> Iterator[None]:
    """On Windows, make event loops of the kind that pyzmq needs; it warns of the default kind."""
    with contextlib.ExitStack() as stack:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            if policy := getattr(asyncio, "WindowsSelectorEventLoopPolicy", None):
                stack.callback(_set_policy, asyncio.get_event_loop_policy())
                _set_policy(policy())
        yield


def _set_policy(policy: Any) -> None:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # Python 3.14
        asyncio.set_event_loop_policy(policy)


def _environment(kernel: Kernel) -> dict[str, str]:
    settings = kernel.folder / "matplotlibrc"
    settings.write_text("svg.hashsalt: vereport\n")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(_LEAKS)}
    if paths := inherited.get("PYTHONPATH"):
        inherited["PYTHONPATH"] = os.pathsep.join(
            str(Path(p).resolve()) for p in paths.split(os.pathsep)
        )
    return inherited | {
        handover.VARIABLE: str(kernel.handover),
        "IPYTHONDIR": str(kernel.folder / "ipython"),
        "JUPYTER_CONFIG_DIR": str(kernel.folder / "jupyter"),
        "MATPLOTLIBRC": str(settings),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "PYTHONHASHSEED": "0",
        "PYTHONUTF8": "1",
        "SOURCE_DATE_EPOCH": "0",
        "TZ": "UTC",
    }
