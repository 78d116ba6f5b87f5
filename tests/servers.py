"""Real servers on loopback, for any test that needs one."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx

XFER = str(Path(sys.executable).with_name("xfer"))
HEADER = '" PRS (1.0) "\n'
# The first server compiles the examples, and the others start with a copy of its cache.
_EXAMPLES_CACHE = tempfile.TemporaryDirectory(prefix="xfer-tests-")


def environment(folder, **extra):
    """The caller's environment without their xfer settings, and with a cache and a store inside `folder`."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("XFER_")}
    homes = {"XDG_CACHE_HOME": str(folder / "cache"), "XDG_DATA_HOME": str(folder / "data")}
    return kept | homes | {"NO_PROXY": "*", "no_proxy": "*"} | extra


def wait_for(condition, seconds=90):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


def ok(reply):
    assert reply.status_code == 200, reply.text
    return reply.json()


def refusal(reply, status=422):
    """The error in a reply's envelope. It must be a deliberate one."""
    assert reply.status_code == status, reply.text
    error = reply.json()["error"]
    assert set(error) == {"code", "message", "diagnostics"}
    assert error["code"] != "internal_error", error
    return error


def facts(reply):
    """The facts of a JSON reply, without their contexts."""
    return sorted(each["fact"] for each in reply["facts"])


class Server(httpx.Client):
    """A client of one server, with that server's process and log."""

    def __init__(self, url, process, log):
        super().__init__(base_url=url, timeout=90, trust_env=False)
        self.url, self.process, self.log = url, process, log

    def load(self, name, rules):
        """Load PRS rules, given without their first line."""
        return ok(self.post("/load", json={"name": name, "source": HEADER + rules}))

    def transfer(self, ruleset, facts, **fields):
        return ok(self.post("/transfer", json={"ruleset": ruleset, "facts": facts, **fields}))

    def workers(self, role="xfer-worker"):
        """The process ids of the server's workers, or with `xfer-compiler` its compilers. It needs Linux."""
        tasks = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        found = []
        for task in tasks:
            with suppress(OSError):
                for pid in task.read_text().split():
                    with suppress(OSError):
                        if role in Path(f"/proc/{pid}/cmdline").read_text().split("\0"):
                            found.append(int(pid))
        return found


@contextmanager
def serve(folder, *flags, command=XFER, env=None):
    """Run `xfer serve` in `folder` on a free port, with one worker unless the flags say otherwise."""
    log, cache = folder / "server.log", folder / "cache/xfer"
    is_plain = not (env or cache.exists() or {"--rules", "--cache"} & {*flags})
    if is_plain:
        shutil.copytree(_EXAMPLES_CACHE.name, cache)
    arguments = [command, "serve", "--port", "0", "--workers", "1", *map(str, flags)]
    with log.open("wb") as output:
        process = subprocess.Popen(
            arguments, cwd=folder, env=env or environment(folder), stdout=output, stderr=output
        )

    def announced():
        text = log.read_text("utf-8")
        assert process.poll() is None, text
        return re.search(r"serving at (\S+) ", text)

    try:
        with Server(wait_for(announced)[1], process, log) as server:
            ok(server.get("/healthz"))
            if is_plain and not os.listdir(_EXAMPLES_CACHE.name):
                drafts = shutil.ignore_patterns("work-*")
                shutil.copytree(cache, _EXAMPLES_CACHE.name, ignore=drafts, dirs_exist_ok=True)
            yield server
    finally:
        process.terminate()
        try:
            process.wait(30)
        finally:
            process.kill()
    assert "Traceback" not in (text := log.read_text("utf-8")), text
