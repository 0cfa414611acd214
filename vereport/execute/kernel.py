"""A real kernel of this interpreter, shut off from the user's settings.

Launching one imports little, so that it can start before any other work.
"""

import contextlib
import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import processes

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

HANDOVER = "VEREPORT_HANDOVER"
FOLDER = "VEREPORT_KERNEL_FOLDER"
_SETTINGS_OF_THE_USER = (
    "IPYTHON",
    "IPY_",
    "JUPYTER",
    "PYTHONSTARTUP",
    "PYTHONWARNINGS",
    "LC_",
    "LANG",
)
_LONGEST_SOCKET_PATH = 90


class Kernel:
    """A kernel's process, and its private folder.

    It stands in for a ``KernelManager``, of which nbclient uses only ``has_kernel`` and
    ``interrupt_kernel`` when it is given a client too.
    """

    has_kernel = True

    def __init__(self, folder: Path) -> None:
        from jupyter_client.launcher import launch_kernel

        self.folder = folder
        self.handover = folder / "handover"
        self.connection_file = folder / "kernel.json"  # it writes this, with a key of its own
        self.client: Any = None
        self.on_close = contextlib.ExitStack()
        self._thread: ThreadPoolExecutor | None = None
        command = [sys.executable, "-P", "-m", f"{__package__}.startup"]
        command += ["-f", str(self.connection_file)]
        if os.name == "posix" and len(os.fsencode(folder)) < _LONGEST_SOCKET_PATH:
            command += ["--transport=ipc", f"--ip={folder / 'socket'}"]
        (folder / "work").mkdir()
        (folder / "matplotlibrc").write_text("svg.hashsalt: vereport\n")
        with (folder / "stdout").open("ab") as stdout, (folder / "stderr").open("ab") as stderr:
            self.process: Any = launch_kernel(
                command,
                stdout=stdout.fileno(),
                stderr=stderr.fileno(),
                env=self._environment(),
                cwd=str(folder / "work"),
            )

    def is_alive(self) -> bool:
        """Whether the process is running."""
        return self.process.poll() is None

    def is_usable(self) -> bool:
        """Whether it is running, and no cleaner of temporary files has emptied its folder."""
        needed = (self.folder / "work", self.folder / "matplotlibrc")
        return self.is_alive() and all(path.exists() for path in needed)

    def last_words(self) -> str:
        """The last line on its standard error: the cause of a crash, without the traceback."""
        said = (self.folder / "stderr").read_text("utf-8", "replace")
        return said.strip().rpartition("\n")[2]

    @property
    def thread(self) -> "ThreadPoolExecutor":
        """The thread that talks to this kernel, so that two kernels can work at once."""
        from concurrent.futures import ThreadPoolExecutor

        if self._thread is None:
            self._thread = ThreadPoolExecutor(1, thread_name_prefix="vereport-kernel")
        return self._thread

    def becomes_idle(self, seconds: float = 0.5) -> bool:
        """Whether it finishes the notebook in hand within so long."""
        try:
            return self.thread.submit(self.is_alive).result(seconds)
        except TimeoutError:
            return False

    def interrupt_kernel(self) -> None:
        """Stop the cell in hand."""
        if sys.platform == "win32":
            from jupyter_client.win_interrupt import send_interrupt

            send_interrupt(self.process.win32_interrupt_event)
        else:
            self.process.send_signal(signal.SIGINT)

    def close(self) -> None:
        """Kill the kernel and whatever its cells started, and close the connection to it."""
        if self.is_alive():
            processes.kill_descendants(self.process.pid)
        processes.kill_group(self.process.pid)
        self.process.kill()
        self.process.wait()
        if self._thread:
            # A notebook in hand takes a second to notice the death, and nobody need wait for it.
            self._thread.submit(self.on_close.close)
            self._thread.shutdown(wait=False)

    def _environment(self) -> dict[str, str]:
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(_SETTINGS_OF_THE_USER)
        }
        if paths := inherited.get("PYTHONPATH"):  # the kernel works in another folder
            inherited["PYTHONPATH"] = os.pathsep.join(
                str(Path(path).resolve()) for path in paths.split(os.pathsep)
            )
        return inherited | {
            FOLDER: str(self.folder),
            HANDOVER: str(self.handover),
            "IPYTHONDIR": str(self.folder / "ipython"),
            "JUPYTER_CONFIG_DIR": str(self.folder / "jupyter"),
            "MATPLOTLIBRC": str(self.folder / "matplotlibrc"),
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            "PYTHONHASHSEED": "0",
            "PYTHONUTF8": "1",
            "SOURCE_DATE_EPOCH": "0",
            "TZ": "UTC",
        }


@contextlib.contextmanager
def launched() -> Iterator[Kernel]:
    """Launch a kernel without waiting for it, and leave none running, whatever happens."""
    # A preview may run for days, and outlive the folder that it was started with.
    Path(tempfile.gettempdir()).mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory(prefix="vereport-", ignore_cleanup_errors=True) as name,
        contextlib.closing(Kernel(Path(name))) as kernel,
    ):
        yield kernel


class Kernels(contextlib.ExitStack):
    """Keeps the kernels that have been asked for. After ``close``, the next are new ones."""

    def __init__(self) -> None:
        super().__init__()
        self._running: list[Kernel] = []

    def take(self, count: int = 1) -> list[Kernel]:
        """So many kernels, launched now unless they have been."""
        while len(self._running) < count:
            self._running.append(self.enter_context(launched()))
            self.callback(self._running.pop)
        return self._running[:count]

    def launch_early(self, count: int = 1) -> None:
        """Let kernels start during other work. If one cannot, that is told when it is needed."""
        with contextlib.suppress(OSError):
            self.take(count)
