"""A report folder after a kill, under two renders at once, and on a full disk."""

import errno
import itertools
import multiprocessing
import os
import stat
import tempfile
from pathlib import Path

import pytest
from helpers import contents, write_study

import vereport
from vereport.errors import RenderError
from vereport.record import folder as folders
from vereport.record.manifest import Manifest
from vereport.runtime import full_disk

OLD = {"a.html": b"old", "a.pdf": b"old", "same.txt": b"same"}
NEW = {"a.html": b"new", "a.docx": b"new", "same.txt": b"same"}
forks = pytest.mark.skipif(os.name != "posix", reason="forks")


def started(work, *arguments):
    process = multiprocessing.get_context("fork").Process(target=work, args=arguments)
    process.start()
    return process


def killed(work, step):
    """Do the work, dying at that step of those that change the disk. Whether it died."""

    def dying():
        steps = itertools.count()
        for owner, name in (
            (Path, "replace"),
            (Path, "write_bytes"),
            (os, "unlink"),
            (os, "rmdir"),
        ):

            def counted(*arguments, real=getattr(owner, name), **options):  # noqa: B008
                return os._exit(9) if next(steps) == step else real(*arguments, **options)

            setattr(owner, name, counted)
        work()

    process = started(dying)
    process.join()
    assert process.exitcode in (0, 9)
    return process.exitcode == 9


@forks
@pytest.mark.parametrize("earlier", [OLD, None], ids=["rendered before", "new"])
def test_a_render_killed_at_any_step_is_cleared_up_by_the_next(tmp_path, earlier):
    wholes = [{}] * (not earlier)
    for index, files in enumerate(filter(None, (earlier, NEW))):
        folders.write(tmp_path / f"whole{index}", files, {}, force=False)
        wholes.append(contents(tmp_path / f"whole{index}"))
    for step in itertools.count():
        folder = tmp_path / str(step)
        if earlier:
            folders.write(folder, earlier, {}, force=False)
        if not killed(lambda at=folder: folders.write(at, NEW, {}, force=False), step):
            break
        killed(lambda at=folder: folders.check(at, NEW, force=False), step % 5)
        folders.check(folder, NEW, force=False)
        assert contents(folder) in wholes
        folders.write(folder, NEW, {}, force=False)
        assert contents(folder) == wholes[-1]
    assert step > 10


def test_a_user_s_hidden_folder_stays(tmp_path):
    folders.write(tmp_path, OLD, {}, force=False)
    (tmp_path / ".vereport-notes").mkdir()
    (tmp_path / ".vereport-notes" / "mine.txt").write_text("mine")
    folders.write(tmp_path, NEW, {}, force=False)
    assert (tmp_path / ".vereport-notes" / "mine.txt").read_text() == "mine"


@forks
def test_renders_into_one_new_folder_take_turns(tmp_path):
    folder, together = tmp_path / "new" / "a", multiprocessing.get_context("fork").Barrier(4)

    def work(mark):
        together.wait()
        for _ in range(8):
            folders.check(folder, OLD, force=False)
            folders.write(folder, dict.fromkeys(OLD, mark), {}, force=False)

    processes = [started(work, bytes([n])) for n in range(4)]
    for process in processes:
        process.join()
    assert [process.exitcode for process in processes] == [0] * 4
    assert set(contents(folder)) == {*OLD, ".gitattributes", "manifest.json"}
    assert Manifest.read(folder).edited(folder) == []


@pytest.mark.skipif(os.name != "posix", reason="reads POSIX permissions")
def test_files_are_staged_where_they_inherit_the_folder_s_permissions(tmp_path, monkeypatch):
    """On Windows, a file that was written in a private folder stays private when it is moved."""
    folder, modes, replace = tmp_path / "a", set(), Path.replace

    def noting(source, target):
        modes.update(stat.S_IMODE(place.stat().st_mode) for place in source.parents[:3])
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", noting)
    umask = os.umask(0o022)
    try:
        folders.write(folder, NEW, {}, force=False)
    finally:
        os.umask(umask)
    assert modes == {0o755}


def fill(monkeypatch, name, code=errno.ENOSPC):
    write = Path.write_bytes

    def full(path, data):
        if path.name == name:
            raise OSError(code, os.strerror(code))
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", full)


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EDQUOT])
def test_a_full_report_disk_is_named_and_nothing_is_left(tmp_path, monkeypatch, code):
    folders.write(tmp_path / "a", OLD, {}, force=False)
    before = contents(tmp_path / "a")
    fill(monkeypatch, "a.docx", code)
    for name in ("a", "b"):
        with pytest.raises(RenderError, match=r"is full.*Free some space"):
            folders.write(tmp_path / name, NEW, {}, force=False)
    assert contents(tmp_path / "a") == before
    assert not (tmp_path / "b").exists()


@pytest.mark.parametrize("name", ["handover", "main.typ"])
def test_a_full_temporary_folder_is_named(tmp_path, monkeypatch, name):
    fill(monkeypatch, name)
    with pytest.raises(RenderError, match=r"temporary folder .* is full") as failure:
        vereport.render(write_study(tmp_path / "trial.yaml"), tmp_path / "out", to="pdf")
    assert tempfile.gettempdir() in str(failure.value)
    assert not (tmp_path / "out" / "trial").exists()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_failure_without_a_cause_is_put_down_to_the_disk_only_if_it_is_full(monkeypatch):
    died = RenderError("the kernel died")
    assert full_disk.temporary_trouble(died) is None
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda dir: Path("/dev/full").open("wb"))  # noqa: SIM115
    assert "is full" in full_disk.temporary_trouble(died)
