"""Measures speed against its targets, side by side in one run: ``make bench``.

Each figure is the median of several runs, and the things compared take turns.
"""

import compileall
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import nbformat
import numpy as np
from scipy.stats import binom, norm

import vereport
from vereport import resources
from vereport.stats import proportions

RUNS = 5
SCRIPTS = Path(sys.executable).parent
STOCK_CELLS = (
    "import pandas as pd\nimport matplotlib.pyplot as plt\nfrom scipy import stats",
    "table = pd.DataFrame({'z': [1, 2, 3]}).assign(p=lambda t: stats.norm.cdf(t.z))\ntable",
    "plt.plot(table.z, table.p);",
)
PERTUSSIS = {"alpha": 0.025, "ve0": -0.5, "ve1": 0, "p_control": 0.01}
Task = Callable[[], object]


def command(*lines: str) -> Task:
    """Whole processes, one after another. A bar separates the arguments."""

    def run() -> None:
        for line in lines:
            name, *arguments = line.split("|")
            program = sys.executable if name == "python" else str(SCRIPTS / name)
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            subprocess.run([program, *arguments], check=True, **quiet)

    return run


def peak_memory(study: str) -> float:
    """Peak memory of ``calc`` in MB, where the system reports it."""
    if sys.platform == "win32":
        return float("nan")
    probe = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    line = [sys.executable, "-c", probe, str(SCRIPTS / "vereport"), "calc", study, "--format=json"]
    return int(subprocess.check_output(line)) / 2 ** (20 if sys.platform == "darwin" else 10)


def timed(*tasks: Task, runs: int = RUNS) -> list[float]:
    """Median seconds of each task, after one run to warm the disk cache."""
    seconds: list[list[float]] = [[] for _ in tasks]
    for _ in range(runs + 1):
        for task, found in zip(tasks, seconds, strict=True):
            start = time.perf_counter()
            task()
            found.append(time.perf_counter() - start)
    return [statistics.median(found[1:]) for found in seconds]


def show(what: str, measured: str, figure: float, target: float, *, least: bool = False) -> None:
    met = figure >= target if least else figure <= target
    bound = f"{'at least' if least else 'at most'} {target:g}"
    shown = f"{figure:,.0f}" if figure >= 100 else f"{figure:#.2g}".rstrip(".")
    print(f"| {what} | {measured} | {shown} | {bound} | {'met' if met else 'MISSED'} |", flush=True)


def study(name: str, keys: str) -> str:
    Path(name).write_text(f"study: {{title: Benchmark}}\nanalyses:\n  - {{{keys}}}\n")
    return name


def rendering() -> None:
    cells = [nbformat.v4.new_code_cell(source) for source in STOCK_CELLS]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), "stock.ipynb")
    names = [f"study{index}.yaml" for index in range(10)]
    for name in names:
        shutil.copy(resources.folder("configs") / "poisson_rates.yaml", name)
    stock, html, pdf = timed(
        command(
            "papermill|stock.ipynb|out.ipynb|-k|python3|-l|python",
            "jupyter|nbconvert|--to|html|out.ipynb",
        ),
        command(f"vereport|render|{names[0]}|--to|html|-o|html"),
        command(f"vereport|render|{names[0]}|--to|html,pdf|-o|pdf"),
    )
    show(
        "HTML render over stock Papermill and nbconvert",
        f"{html:.2f} s / {stock:.2f} s",
        html / stock,
        0.65,
    )
    show("HTML and PDF over HTML alone", f"{pdf:.2f} s / {html:.2f} s", pdf / html, 1.25)
    together, apart = timed(
        command("|".join(["vereport", "render", *names])),
        command(*(f"vereport|render|{name}" for name in names)),
        runs=1,
    )
    show(
        "Ten studies in one command over ten commands",
        f"{together:.1f} s / {apart:.1f} s",
        together / apart,
        0.5,
    )


def calculating() -> None:
    common = "design: proportions, alpha: 0.025, power: 0.8, "
    grid = common + "ve0: 0.2, ve1: 0.4 to 0.895 by 0.005, p_control: 0.001 to {} by 0.0001"
    small, large = (
        study("small.yaml", grid.format(0.0109)),
        study("large.yaml", grid.format(0.1009)),
    )
    exact = study(
        "exact.yaml", common + "ve0: -0.5, ve1: 0, p_control: 0.01, method: exact, rounding: total"
    )
    imports, few, many, search, usage, bare = timed(
        command("python|-c|import pandas, scipy.special"),
        *(command(f"vereport|calc|{name}|--format|json") for name in (small, large, exact)),
        command("vereport|--help"),
        command("python|-c|pass"),
    )
    (table,) = timed(command(f"vereport|calc|{small}"))
    for what, seconds, target in (
        ("`calc` of 10,000 scenarios as JSON", few, 3),
        ("`calc` of 10,000 scenarios as a table", table, 3),
        ("`calc` of the exact 19,000-subject search", search, 6),
    ):
        show(
            f"{what} over importing pandas and scipy.special",
            f"{seconds:.2f} s / {imports:.2f} s",
            seconds / imports,
            target,
        )
    show("100,000 scenarios over 10,000, time", f"{many:.2f} s / {few:.2f} s", many / few, 10)
    low, high = peak_memory(small), peak_memory(large)
    show("100,000 scenarios over 10,000, memory", f"{high:.0f} MB / {low:.0f} MB", high / low, 10)
    show("`--help`, seconds", f"Python alone: {bare:.2f} s", usage, 0.3)


def full_grid(n: int = 9455) -> float:
    """The exact power from every one of the (n + 1)^2 tables, a block at a time."""
    counts, power = np.arange(n + 1.0), 0.0
    chances = binom.pmf(counts, n, 0.01)
    with np.errstate(all="ignore"):
        for block in np.array_split(np.arange(n + 1), 100):
            rejects = proportions.score(counts, n, counts[block, None], n, 1.5) < norm.ppf(0.025)
            power += chances[block] @ rejects @ chances
    return power


def methods() -> None:
    def exact_power() -> vereport.Result:
        return vereport.proportions(**PERTUSSIS, method="exact", solve_for="power", n_control=9455)

    if abs(exact_power().table.power[0] - full_grid()) > 1e-9:
        raise SystemExit("The full grid and the enumeration disagree.")
    (grid,), (quick,) = timed(full_grid, runs=1), timed(exact_power, runs=20)
    show(
        "Full grid over one exact power, 9,455 per arm",
        f"{grid:.2f} s / {1000 * quick:.1f} ms",
        grid / quick,
        500,
        least=True,
    )

    given = {"alpha": 0.025, "solve_for": "power", "ve0": 0}
    big = {**given, "n_control": 15000}
    villages = {**given, "ve1": 0.2, "p_control": 0.1, "icc": 0.02, "cluster_size_cv": 0.5}
    looks = {"looks": [0.2, 0.4, 0.6, 0.8, 1], "spending": "obrien_fleming"}
    tasks: dict[str, tuple[Task, float]] = {
        "Exact first and stable size, 19,000 subjects": (
            lambda: vereport.proportions(**PERTUSSIS, power=0.8, method="exact", rounding="total"),
            2,
        ),
        "Check of 30,000 subjects, `proportions`": (
            lambda: vereport.proportions(**big, ve1=0.05, p_control=0.3),
            1,
        ),
        "Check of 30,000 subjects, `poisson_rates`": (
            lambda: vereport.poisson_rates(**big, ve1=0.05, rate_control=0.3, exposure=1),
            1,
        ),
        "Check of 30,000 subjects, `cox`": (
            lambda: vereport.cox(**big, ve1=0.05, p_event_control=0.3),
            1,
        ),
        "Check of 30,000 subjects, `burden_of_illness`": (
            lambda: vereport.burden_of_illness(
                **big, p_vaccine=0.01, p_control=0.012, mean_vaccine=4, mean_control=5, sd=2
            ),
            1,
        ),
        **{
            f"Check of 30,000 subjects in {2 * each:,} clusters": (
                partial(
                    vereport.cluster, **villages, clusters_control=each, cluster_size=15000 / each
                ),
                1,
            )
            for each in (150, 1000, 5000)
        },
        "`cox` solved by simulation": (
            lambda: vereport.cox(
                alpha=0.025, power=0.9, ve0=0.3, ve1=0.6, p_event_control=0.01, method="simulation"
            ),
            5,
        ),
        "Five looks and about 200 cases, solved": (
            lambda: vereport.cases(alpha=0.025, power=0.9, ve0=0.3, ve1=0.57, sequential=looks),
            1,
        ),
    }
    for what, (task, target) in tasks.items():
        show(f"{what}, seconds", "in process", timed(task, runs=3)[0], target)


def main() -> None:
    parts = {"rendering": rendering, "calculating": calculating, "methods": methods}
    print(f"Python {platform.python_version()}, {platform.system()}, {os.cpu_count()} cores\n")
    print("| What | Measured | Figure | Target | |\n|---|---|---|---|---|")
    compileall.compile_dir(Path(vereport.__file__).parent, quiet=1)  # as pip does on installing
    start = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            for name in sys.argv[1:] or parts:
                parts[name]()
        finally:
            os.chdir(start)


if __name__ == "__main__":
    main()
