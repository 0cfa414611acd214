"""A real kernel of this interpreter, shut off from the user's settings.

Launching one imports next to nothing, so that it can start before any other work.
"""

import contextlib
import json
import os
import queue
import signal
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import RenderError

HANDOVER = "VEREPORT_HANDOVER"
_LEAKS = ("IPYTHON", "IPY_", "JUPYTER", "PYTHONSTARTUP", "PYTHONWARNINGS", "LC_", "LANG")
_LONGEST_SOCKET_PATH = 90
_START_SECONDS = 120


class Kernel:
    """A kernel that has been launched, and its private folder."""

    def __init__(self, folder: Path) -> None:
        from jupyter_client.launcher import launch_kernel

        self.folder, self.handover = folder, folder / "handover"
        self._client: Any = None
        command = [sys.executable, "-P", "-m", f"{__package__}.startup"]
        command += ["-f", str(folder / "kernel.json")]  # which it writes, with a key of its own
        if os.name == "posix" and len(os.fsencode(folder)) < _LONGEST_SOCKET_PATH:
            command += ["--transport=ipc", f"--ip={folder / 'socket'}"]
        (folder / "work").mkdir()
        with (folder / "kernel.log").open("wb") as log:
            self.process: Any = launch_kernel(
                command,
                stdout=log.fileno(),
                stderr=log.fileno(),
                env=self._environment(),
                cwd=str(folder / "work"),
            )

    def is_alive(self) -> bool:
        return self.process.poll() is None

    @property
    def is_warm(self) -> bool:
        """Whether it has been seen to answer."""
        return self._client is not None

    def interrupt_kernel(self) -> None:
        """Stop the cell in hand. nbclient calls it by this name."""
        if sys.platform == "win32":
            from jupyter_client.win_interrupt import send_interrupt

            send_interrupt(self.process.win32_interrupt_event)
        else:
            self.process.send_signal(signal.SIGINT)

    def client(self) -> Any:
        """The one connection that every notebook uses; a new one would cost a wait each time."""
        if self._client is None:
            from jupyter_client.blocking.client import BlockingKernelClient

            self._client = self.connect(BlockingKernelClient())
            # Output is lost until the subscription has reached the kernel, so ask until it is not.
            for _ in self._starting():
                self._client.kernel_info()
                with contextlib.suppress(queue.Empty):
                    self._client.get_iopub_msg(timeout=0.05)
                    break
        return self._client

    def connect(self, client: Any) -> Any:
        """Point a client at the kernel, as soon as that has said where it listens."""
        import zmq

        for _ in self._starting():
            with contextlib.suppress(OSError, ValueError):
                client.load_connection_info(json.loads((self.folder / "kernel.json").read_bytes()))
                break
            time.sleep(0.002)
        for limit in (zmq.RCVHWM, zmq.SNDHWM):  # however many messages wait, none is dropped
            client.context.setsockopt(limit, 0)
        client.start_channels(stdin=False, hb=False, control=False)
        client.allow_stdin = False
        return client

    def settles(self, seconds: float = 0.5) -> bool:
        """Whether it gets through the cells that are queued within so long."""
        client, end = self.client(), time.monotonic() + seconds
        request = client.execute("", silent=True)
        with contextlib.suppress(queue.Empty):
            while (left := end - time.monotonic()) > 0:
                reply = client.shell_channel.get_msg(timeout=left)
                if reply["parent_header"].get("msg_id") == request:
                    return reply["content"]["status"] == "ok"
        return False

    def close(self) -> None:
        self.process.kill()
        if self._client:
            self._client.stop_channels()
        self.process.wait()

    def _starting(self) -> Iterator[None]:
        end = time.monotonic() + _START_SECONDS
        while self.is_alive() and time.monotonic() < end:
            yield
        log = (self.folder / "kernel.log").read_text("utf-8", "replace")
        said = log.strip().rpartition("\n")[2]  # the cause, without its traceback
        how = f"it did not answer in {_START_SECONDS} seconds" if self.is_alive() else "it died"
        raise RenderError(f"The Python kernel did not start: {how}.\n{said}")

    def _environment(self) -> dict[str, str]:
        settings = self.folder / "matplotlibrc"
        settings.write_text("svg.hashsalt: vereport\n")
        inherited = {k: value for k, value in os.environ.items() if not k.startswith(_LEAKS)}
        if paths := inherited.get("PYTHONPATH"):
            inherited["PYTHONPATH"] = os.pathsep.join(
                str(Path(p).resolve()) for p in paths.split(os.pathsep)
            )
        return inherited | {
            HANDOVER: str(self.handover),
            "IPYTHONDIR": str(self.folder / "ipython"),
            "JUPYTER_CONFIG_DIR": str(self.folder / "jupyter"),
            "MATPLOTLIBRC": str(settings),
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            "PYTHONHASHSEED": "0",
            "PYTHONUTF8": "1",
            "SOURCE_DATE_EPOCH": "0",
            "TZ": "UTC",
        }


@contextlib.contextmanager
def launched() -> Iterator[Kernel]:
    """Launch a kernel without waiting for it, and leave none running, whatever happens."""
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
        """Let them start meanwhile. If one cannot, that is reported when it is needed."""
        with contextlib.suppress(OSError):
            self.take(count)
