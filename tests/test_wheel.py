"""The built wheel, installed outside the checkout."""

import subprocess
import sys
from urllib.parse import urlsplit

from helpers import ROOT, contents, run
from previewing import previewing


def test_the_wheel_runs_every_command_and_renders_the_same_bytes(tmp_path):
    def python(*arguments):
        return subprocess.run(
            [sys.executable, *map(str, arguments)], check=True, capture_output=True
        )

    python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT)
    site = tmp_path / "site"
    python(
        "-m", "pip", "install", "--no-deps", "--no-index", "--target", site, *tmp_path.glob("*.whl")
    )
    assert [
        path.name for path in site.iterdir() if path.suffix != ".dist-info" and path.name != "bin"
    ] == ["vereport"]
    # A mark that only the installed copy has shows that it is the one that runs.
    example = site / "vereport" / "configs" / "cases.yaml"
    example.write_bytes(example.read_bytes() + b"# installed\n")

    def installed(*arguments):
        return run(*arguments, cwd=tmp_path, env={"PYTHONPATH": str(site)}).stdout

    installed("init", "cases")
    assert (tmp_path / "study.yaml").read_text("utf-8").endswith("# installed\n")
    assert "155 cases" in installed("calc", "study.yaml")
    installed("render", "study.yaml", "--to", "html,pdf,docx")
    assert "OK" in installed("verify", "reports/study", "--study", "study.yaml")
    assert "No assumption has changed" in installed("diff", "reports/study", "study.yaml")
    assert "OK" in installed("qualify")
    assert '"analyses"' in installed("schema")
    with previewing(tmp_path, env={"PYTHONPATH": str(site)}) as preview:
        assert preview.next_page() == (tmp_path / "reports/study/study.html").read_bytes()
    with previewing(tmp_path, env={"PYTHONPATH": str(site)}, command="edit") as editor:
        for name in ("", "main.js", "editor.css"):
            assert editor.get(urlsplit(editor.url).path + name)[0] == 200
        assert editor.until(lambda state: "outcome" in state)["outcome"]["answer"]

    run("render", "study.yaml", "--to", "html,pdf,docx", "-o", "checkout", cwd=tmp_path)
    assert contents(tmp_path / "checkout" / "study") == contents(tmp_path / "reports" / "study")
