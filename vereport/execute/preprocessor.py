"""What ``jupyter nbconvert --execute`` runs: the notebook, on the kernel that a render uses."""

import asyncio
import contextlib
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.kernelspec import NoSuchKernel
from jupyter_core.utils import run_sync
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbconvert.preprocessors import ExecutePreprocessor

from ..errors import RenderError
from . import scrubbing
from .kernel import HANDOVER, Kernel, launched


class _Client(AsyncKernelClient):
    """Tells from the kernel's process whether it is alive."""

    def __init__(self, kernel: Kernel) -> None:
        super().__init__()
        self._kernel = kernel

    async def _async_is_alive(self) -> bool:
        return self._kernel.is_alive()

    is_alive = _async_is_alive


class Execute(ExecutePreprocessor):
    """Takes ``ExecutePreprocessor``'s settings. Only a ``kernel_name`` brings in another kernel."""

    def preprocess(self, nb: Any, resources: Any = None, km: Any = None) -> tuple[Any, Any]:
        try:
            if self.kernel_name or km:
                super().preprocess(nb, resources, km)
            else:
                self._isolated(nb, Path(resources["metadata"].get("path") or ".").resolve())
        except NoSuchKernel as error:
            raise RenderError(f"{error}. Leave out kernel_name, or name another.") from None
        for cell in nb.cells:
            for message in scrubbing.scrub_outputs(cell):
                self.log.warning(message)
        return nb, resources

    def _isolated(self, nb: Any, folder: Path) -> None:
        with _selector_loops(), launched() as kernel:
            NotebookClient.__init__(self, nb)
            self.km, self.kc = kernel, kernel.connect(_Client(kernel))  # type: ignore[assignment]
            client: Any = self.kc
            try:
                run_sync(client.wait_for_ready)()
                # nbconvert runs a notebook in its own folder, and no render has solved anything.
                prelude = f"import os; os.chdir({str(folder)!r}); del os.environ[{HANDOVER!r}]"
                client.execute(f"exec({prelude!r}, {{}})", silent=True)
                self.reset_execution_trackers()
                for index, cell in enumerate(nb.cells):
                    self.preprocess_cell(cell, {}, index)
            finally:
                client.stop_channels()

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> tuple[Any, Any]:
        try:
            return super().preprocess_cell(cell, resources, index)  # type: ignore[no-untyped-call]
        except CellExecutionError as error:
            reason = f"failed with {error.ename}: {error.evalue}. Correct it, and export again."
        except DeadKernelError:
            reason = "failed: the kernel died. Correct it, and export again."
        except CellTimeoutError:
            reason = "ran out of time. Raise --ExecutePreprocessor.timeout, or leave it out."
        raise RenderError(f"cell {index + 1} {reason}")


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
