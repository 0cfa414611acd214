"""How long a report takes, from a cold start and in the preview."""

import itertools
import json
import re
import subprocess
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
from measuring import SCRIPTS, command, show, timed
from ruamel.yaml import YAML
from tornado.ioloop import IOLoop
from tornado.websocket import websocket_connect

from vereport.runtime import resources

FLOOR = command("python|-c|import ipykernel.kernelapp, matplotlib.figure, scipy.special")
EXAMPLE = resources.folder("configs") / "poisson_rates.yaml"
STOCK_CELLS = (
    "import pandas as pd\nimport matplotlib.pyplot as plt\nfrom scipy import stats",
    "table = pd.DataFrame({'z': [1, 2, 3]}).assign(p=lambda t: stats.norm.cdf(t.z))\ntable",
    "plt.plot(table.z, table.p);",
)


def write(name: str, rates: list[float]) -> None:
    """The example's analysis once for each rate."""
    study = YAML(typ="safe").load(EXAMPLE)
    (one,) = study["analyses"]
    study["analyses"] = [
        one | {"name": f"Endpoint {at}", "rate_control": rate} for at, rate in enumerate(rates, 1)
    ]
    Path(name).write_text(json.dumps(study, indent=1))


def spread(count: int) -> list[float]:
    """Rates that differ, so that no figure is drawn twice. The first governs the trial."""
    return [round(0.01 + 0.001 * at, 3) for at in range(count)]


def cold() -> None:
    cells = [nbformat.v4.new_code_cell(source) for source in STOCK_CELLS]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), "stock.ipynb")
    write("twenty.yaml", spread(20))
    floor, one, twenty, trial, stock = timed(
        FLOOR,
        command(f"vereport|render|{EXAMPLE}|--to|html"),
        command("vereport|render|twenty.yaml|--to|html"),
        command(f"vereport|render|{EXAMPLE.with_stem('influenza-trial')}|--to|html,pdf"),
        command(
            "papermill|stock.ipynb|out.ipynb|-k|python3|-l|python",
            "jupyter|nbconvert|--to|html|out.ipynb",
        ),
        runs=7,
    )
    unit = (floor, "floors")
    show("One analysis to HTML", one, unit)
    show("Twenty analyses to HTML", twenty, unit)
    show("The influenza trial to HTML and PDF", trial, unit)
    show("For comparison, one plot by plain Papermill and nbconvert", stock, unit)


def preview() -> None:
    write("ten.yaml", rates := spread(10))
    line = [SCRIPTS / "vereport", "preview", "ten.yaml", "--no-browser"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            url = re.search(r"http://\S+", process.stdout.readline().decode())[0]
            loop, version, nudges = IOLoop.current(), "", itertools.count(1)
            browser = HTTPConnection(url.split("/")[2])
            follower = loop.run_sync(lambda: websocket_connect(f"ws{url[4:]}changes"))

            def new_page() -> None:
                nonlocal version
                while (
                    now := json.loads(loop.run_sync(follower.read_message))["version"]
                ) == version:
                    pass
                version = now
                browser.request("GET", "/")
                browser.getresponse().read()

            def save(at: int) -> None:
                rates[at] = round(spread(10)[at] + 1e-5 * next(nudges), 5)
                write("ten.yaml", rates)
                new_page()

            new_page()
            time.sleep(1)
            floor, other, governing = timed(FLOOR, lambda: save(4), lambda: save(0), runs=9)
        finally:
            process.terminate()
    show("Preview: one analysis of ten changed", other, (floor, "floors"))
    show("Preview: the analysis that sets the enrolment changed", governing, (floor, "floors"))


def editor() -> None:
    for example, key in (("proportions", "ve1"), ("co-administration-trial", "ratio1")):
        floor, seconds = _dragging(EXAMPLE.with_stem(example), key)
        show(f"Editor: the answer at a slider's position, `{example}`", seconds, (floor, "floors"))


def _dragging(study: Path, key: str) -> list[float]:
    """The floor, and the time from a request for the answer at another effect to its reply."""
    line = [SCRIPTS / "vereport", "edit", study, "--no-browser"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            url = urlsplit(re.search(r"http://\S+", process.stdout.readline().decode())[0])
            browser, values = HTTPConnection(url.netloc), itertools.count(0.85, 0.001)

            def drag() -> None:
                edit = {"path": ["analyses", 0, key], "typed": f"{next(values):.3f}"}
                browser.request("POST", f"{url.path}try", json.dumps({"edits": [edit], "focus": 0}))
                assert "answer" in json.load(browser.getresponse())

            time.sleep(8)  # for its first page
            return timed(FLOOR, drag, runs=9)
        finally:
            process.terminate()
