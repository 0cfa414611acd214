"""The real ``vereport preview``, and what a page of it would hear."""

import asyncio
import contextlib
import json
import os
import re
import signal
import subprocess
import sys
from http.client import HTTPConnection

import psutil
from tornado.websocket import websocket_connect

PATIENCE = 60  # seconds; a limit for a hang, and no test of speed
SLOW = """\
study: {title: A trial}
analyses:
  - {design: cox, alpha: 0.025, power: 90%, ve0: 30%, ve1: 36%, p_event_control: 2%,
     method: simulation, simulations: 1000000}
"""
_SCRIPT = re.compile(rb'<script id="vereport-preview".*?</script>\n', re.DOTALL)


class Preview:
    def __init__(self, process):
        self.process = process
        self.url = re.search(r"http://\S+", process.stdout.readline())[0]
        self.port = int(self.url.split(":")[2].partition("/")[0])
        self.version = ""

    def get(self, path="/", **headers):
        """The status and the body."""
        with contextlib.closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as line:
            line.request("GET", path, headers=headers)
            response = line.getresponse()
            return response.status, response.read()

    def post(self, path, body, **headers):
        """The status and the body."""
        with contextlib.closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as line:
            line.request("POST", path, json.dumps(body), headers)
            response = line.getresponse()
            return response.status, response.read()

    def until(self, wanted):
        """The first state, from now on, that is the one wanted."""

        async def listen():
            with contextlib.closing(await websocket_connect(f"ws{self.url[4:]}changes")) as socket:
                while not wanted(state := json.loads(await socket.read_message())):
                    pass
                return state

        return asyncio.run(asyncio.wait_for(listen(), PATIENCE))

    def next_page(self):
        """The next new page, without the script that follows the changes."""
        self.version = self.until(lambda state: state["version"] != self.version)["version"]
        page, scripts = _SCRIPT.subn(b"", self.get()[1])
        assert scripts == 1
        return page

    def stop(self):
        """As Ctrl-C does. Returns what it wrote to standard error."""
        if self.process.poll() is None and os.name == "posix":
            os.killpg(self.process.pid, signal.SIGINT)
        elif self.process.poll() is None:
            for each in [*self.children(), self.process]:
                each.kill()
        return self.process.communicate(timeout=PATIENCE)[1]

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)


@contextlib.contextmanager
def previewing(folder, *options, env=None, command="preview"):
    """A preview of ``study.yaml`` in the folder, or the editor of it."""
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", "vereport", command, "study.yaml", "--no-browser", *options],
        cwd=folder,
        env=os.environ | (env or {}),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
        # A shell starts a background job with Ctrl-C ignored.
        preexec_fn=(lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        if os.name == "posix"
        else None,
    )
    preview = Preview(process)
    try:
        yield preview
    finally:
        if process.poll() is None:
            assert "Traceback" not in preview.stop()


def save(path, text):
    """By renaming, as most editors do."""
    path.with_suffix(".tmp").write_text(text, "utf-8")
    path.with_suffix(".tmp").replace(path)
