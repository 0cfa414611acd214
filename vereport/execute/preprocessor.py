"""What ``jupyter nbconvert --execute`` runs: the notebook, on the kernel that a render uses."""

from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import NoSuchKernel
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbconvert.preprocessors import ExecutePreprocessor

from ..errors import RenderError
from . import connection, scrubbing
from .kernel import HANDOVER, Kernel, launched


class Execute(ExecutePreprocessor):
    """Takes ``ExecutePreprocessor``'s settings. Only a ``kernel_name`` brings in another kernel."""

    def preprocess(self, nb: Any, resources: Any = None, km: Any = None) -> tuple[Any, Any]:
        try:
            if self.kernel_name or km:
                super().preprocess(nb, resources, km)
            else:
                folder = Path(resources["metadata"].get("path") or ".").resolve()
                with connection.selector_loops(), launched() as kernel:
                    kernel.thread.submit(self._run_isolated, nb, kernel, folder).result()
        except NoSuchKernel as error:
            raise RenderError(f"{error}. Leave out kernel_name, or name another.") from None
        for cell in nb.cells:
            for message in scrubbing.scrub_outputs(cell):
                self.log.warning(message)
        return nb, resources

    def _run_isolated(self, nb: Any, kernel: Kernel, folder: Path) -> None:
        NotebookClient.__init__(self, nb)
        client = connection.client_of(kernel)
        self.km, self.kc = kernel, client  # type: ignore[assignment]
        # nbconvert runs a notebook in its own folder, and no render has solved anything.
        prelude = f"import os; os.chdir({str(folder)!r}); del os.environ[{HANDOVER!r}]"
        client.execute(f"exec({prelude!r}, {{}})", silent=True)
        for index, cell in enumerate(nb.cells):
            self.preprocess_cell(cell, {}, index)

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
