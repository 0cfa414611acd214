"""One study that fails does not stop the others."""

from pathlib import Path

import pytest
from helpers import contents, own_notebook, run, write_study
from typer.testing import CliRunner

import vereport
from vereport import cli
from vereport.document import exporters
from vereport.execute import connection
from vereport.study.load import LoadedStudy

HTML = ("--to", "html")


@pytest.fixture(autouse=True)
def _place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_study(Path("good.yaml"))


def reports():
    return sorted(path.name for path in Path("reports").glob("*") if path.is_dir())


def test_a_failed_cell_a_dead_kernel_and_a_failed_export_leave_the_rest():
    faults = {"cell": "1 / 0", "dead": "os._exit(1)", "export": "display(HTML('<video>'))"}
    cell = (
        f"import os\nfrom IPython.display import HTML\nexec({faults}.get(section.result.name, ''))"
    )
    studies = [write_study(Path(f"{name}.yaml"), f"name: {name}") for name in faults]
    notebooks = own_notebook(Path("mine"), cell)
    done = run("render", *studies, "good.yaml", *HTML, "--notebooks", notebooks, status=1)
    for part in ("cell.yaml: ", "ZeroDivision", "dead.yaml: ", "died", "<video>", "3 of 4"):
        assert part in done.stderr
    assert reports() == ["good"]


def test_a_shared_kernel_that_dies_is_replaced(monkeypatch):
    client, victims = connection.client_of, []

    def dying(kernel):
        connected = client(kernel)
        if not victims:
            victims.append(kernel.process)
            victims[0].kill()
        return connected

    monkeypatch.setattr(connection, "client_of", dying)
    write_study(Path("first.yaml"))
    done = CliRunner().invoke(cli.app, ["render", "first.yaml", "good.yaml", *HTML])
    assert (done.exit_code, reports()) == (1, ["good"])
    assert "the kernel died" in done.stderr


@pytest.mark.parametrize(("owner", "name"), [(LoadedStudy, "solve"), (exporters, "export")])
def test_an_unexpected_exception_is_reported_by_the_command_and_raised_by_the_function(
    monkeypatch, owner, name
):
    real, failing = getattr(owner, name), iter([True, False, True])

    def faulty(*arguments):
        return {}["oops"] if next(failing) else real(*arguments)

    monkeypatch.setattr(owner, name, faulty)
    write_study(Path("first.yaml"))
    done = CliRunner().invoke(cli.app, ["render", "first.yaml", "good.yaml", *HTML])
    assert (done.exit_code, reports()) == (1, ["good"])
    assert "first.yaml: the render failed unexpectedly, with KeyError" in done.stderr
    with pytest.raises(KeyError):
        vereport.render("first.yaml", to="html")


def test_bad_input_is_all_reported_first_and_the_good_study_is_rendered():
    write_study(Path("bad.yaml"), ve1=60, alpha=7)
    write_study(Path("glyph.yaml"), "endpoint: ᐃ")
    Path("reports/bad").mkdir(parents=True)
    Path("reports/bad/mine.txt").write_text("mine")
    said = run("render", "glyph.yaml", "good.yaml", "bad.yaml", "absent.yaml", status=2).stderr
    for part in (".ve1", ".alpha", "not a folder that vereport made", "absent.yaml: cannot"):
        assert said.index(part) < said.index("No font has a glyph")
    assert contents(Path("reports/bad")) == {"mine.txt": b"mine"}
    run("verify", "reports/good")


@pytest.mark.parametrize("more", [["Good.yml"], ["--fonts", "absent"], ["--to", "tex"]])
def test_a_mistake_in_the_command_refuses_every_study(more):
    write_study(Path("other.yaml"))
    run("render", "other.yaml", "good.yaml", *more, status=2)
    assert not Path("reports").exists()
