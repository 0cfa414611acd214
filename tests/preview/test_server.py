"""The preview serves the report, to this computer, and leaves nothing behind."""

import os
import socket

import psutil
import pytest
from helpers import run, write_study
from previewing import previewing

HANDSHAKE = {
    "Upgrade": "websocket",
    "Connection": "Upgrade",
    "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
    "Sec-WebSocket-Version": "13",
}


@pytest.fixture(scope="module")
def preview(tmp_path_factory):
    folder = tmp_path_factory.mktemp("preview")
    write_study(folder / "study.yaml")
    with previewing(folder) as preview:
        preview.next_page()
        yield preview


def test_it_listens_on_the_loopback_address_alone(preview):
    processes = [psutil.Process(preview.process.pid), *preview.children()]
    listening = [c.laddr for p in processes for c in p.net_connections() if c.status == "LISTEN"]
    assert ("127.0.0.1", preview.port) in listening
    assert {address.ip for address in listening} == {"127.0.0.1"}


@pytest.mark.parametrize("path", ["/", "/changes", "/study.yaml"])
@pytest.mark.parametrize(
    "host", ["example.invalid:{}", "127.0.0.1.example.invalid:{}", "localhost"]
)
def test_another_host_is_refused(preview, host, path):
    status, body = preview.get(path, Host=host.format(preview.port))
    assert status == 403 and b"A trial" not in body


def test_its_own_names_are_served(preview):
    for name in ("127.0.0.1", "localhost"):
        assert b"5,436" in preview.get(Host=f"{name}:{preview.port}")[1]


def test_a_page_of_another_origin_hears_nothing(preview):
    assert preview.get("/changes", **HANDSHAKE, Origin="http://example.invalid")[0] == 403


@pytest.mark.parametrize("path", ["/study.yaml", "/../study.yaml", "/follow.js", "/static/x"])
def test_nothing_but_the_report_is_served(preview, path):
    assert preview.get(path)[0] == 404


def test_a_busy_port_and_a_missing_file_get_a_clear_message(tmp_path):
    assert "no such file" in run("preview", "study.yaml", cwd=tmp_path, status=2).stderr
    write_study(tmp_path / "study.yaml")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        said = run("preview", "study.yaml", "--port", port, cwd=tmp_path, status=2).stderr
    assert f"port {port} is in use" in said and "leave out --port" in said


@pytest.mark.skipif(os.name != "posix", reason="sends Ctrl-C as a POSIX terminal does")
@pytest.mark.parametrize("has_a_page", [False, True])
def test_ctrl_c_leaves_no_process_or_file(tmp_path, has_a_page):
    write_study(tmp_path / "study.yaml")
    (temporary := tmp_path / "temporary").mkdir()
    with previewing(tmp_path, env={"TMPDIR": str(temporary)}) as preview:
        if has_a_page:
            preview.next_page()
        assert (kernels := preview.children())
        assert preview.stop() == ""
    assert preview.process.returncode == 0
    assert not any(kernel.is_running() for kernel in kernels)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["study.yaml", "temporary"]
