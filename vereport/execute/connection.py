"""The Jupyter client by which nbclient and Papermill talk to a ``Kernel``."""

import asyncio
import contextlib
import json
import queue
import time
import warnings
from collections.abc import Iterator
from typing import Any

import zmq
from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_core.utils import ensure_event_loop, run_sync

from ..errors import RenderError
from .kernel import Kernel

_START_SECONDS = 120


class _Client(AsyncKernelClient):
    """Tells whether the kernel is alive from its process, where Jupyter would ask a manager."""

    def __init__(self, kernel: Kernel) -> None:
        super().__init__()
        self._kernel = kernel

    async def is_alive(self) -> bool:
        # nbclient asks this every second. When it has answered a widget while awaiting a reply, the
        # socket's signal of that reply can be lost, and reading its events gives the signal again.
        if socket := self.shell_channel.socket:
            socket.get(zmq.EVENTS)
        return self._kernel.is_alive()


def client_of(kernel: Kernel) -> Any:
    """The kernel's one client, connected on first use. Call this in ``kernel.thread``.

    Every notebook uses the same client, because a new one would cost a wait each time.
    """
    if kernel.client is None:
        kernel.on_close.callback(_close_event_loop)
        client = _Client(kernel)
        _load_address(client, kernel)
        for limit in (zmq.RCVHWM, zmq.SNDHWM):  # however many messages wait, none is dropped
            client.context.setsockopt(limit, 0)
        client.start_channels(stdin=False, hb=False, control=False)
        kernel.on_close.callback(client.stop_channels)
        client.allow_stdin = False
        run_sync(_wait_for_output)(client, kernel)
        kernel.client = client
    return kernel.client


def _load_address(client: _Client, kernel: Kernel) -> None:
    """Point a client at the kernel, as soon as that has said where it listens."""
    for _ in _while_starting(kernel):
        with contextlib.suppress(OSError, ValueError):
            client.load_connection_info(json.loads(kernel.connection_file.read_bytes()))
            return
        time.sleep(0.002)


async def _wait_for_output(client: _Client, kernel: Kernel) -> None:
    """Output is lost until the subscription has reached the kernel, so ask until some arrives."""
    for _ in _while_starting(kernel):
        client.kernel_info()
        with contextlib.suppress(queue.Empty):
            await client.get_iopub_msg(timeout=0.05)
            return


def _while_starting(kernel: Kernel) -> Iterator[None]:
    """Yield for as long as the kernel may yet answer; then raise."""
    end = time.monotonic() + _START_SECONDS
    while kernel.is_alive() and time.monotonic() < end:
        yield
    how = f"it did not answer in {_START_SECONDS} seconds" if kernel.is_alive() else "it died"
    raise RenderError(f"The Python kernel did not start: {how}.\n{kernel.last_words()}")


def _close_event_loop() -> None:
    """Close the loop that nbclient has used in this thread, once its pollers have ended."""
    loop = ensure_event_loop()
    pollers = asyncio.all_tasks(loop)
    for poller in pollers:
        poller.cancel()
    if pollers:
        loop.run_until_complete(asyncio.wait(pollers))
    loop.close()


@contextlib.contextmanager
def selector_loops() -> Iterator[None]:
    """On Windows, make event loops of the kind that pyzmq needs; it warns of the default kind.

    Papermill sets this policy too, and leaves it set in the caller's program.
    """
    with contextlib.ExitStack() as stack:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            if policy := getattr(asyncio, "WindowsSelectorEventLoopPolicy", None):
                stack.callback(_set_policy, asyncio.get_event_loop_policy())
                _set_policy(policy())
        yield


def _set_policy(policy: Any) -> None:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # Python 3.14
        asyncio.set_event_loop_policy(policy)
