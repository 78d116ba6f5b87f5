"""What the server and the command line add to a transfer."""

import http.client
import json
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import measure
from measure import ROOT, SCRATCH, XFER, row, run, side_by_side, write

from data_sets import DATA

RULES = ROOT / "rules" / "en-fr" / "en-fr.prs"
FACTS = ["PRED(var(0),sleep)", "VTYPE(var(0),main)", "SUBJ(var(0),var(1))", "PRED(var(1),Mary)"]
ECHO = """
import sys, uvicorn
from fastapi import FastAPI
from pydantic import BaseModel

class Body(BaseModel):
    ruleset: str
    facts: list[str]

app = FastAPI()

@app.post("/transfer")
async def echo(body: Body) -> Body:
    return body

uvicorn.run(app, port=int(sys.argv[-1]), log_level="error")
"""


@contextmanager
def server(*command):
    """A function that posts the small request, on one connection, to a server that this starts."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    process = subprocess.Popen([*map(str, command), "--port", str(port)], stderr=subprocess.DEVNULL)
    connection = http.client.HTTPConnection("127.0.0.1", port)
    body = json.dumps({"ruleset": "en_fr", "facts": FACTS}).encode()

    def post():
        connection.request("POST", "/transfer", body, {"Content-Type": "application/json"})
        return connection.getresponse().read()

    try:
        while connection.sock is None:
            assert process.poll() is None
            try:
                connection.connect()
            except ConnectionRefusedError:
                time.sleep(0.1)
        yield post
    finally:
        process.terminate()
        process.wait()


def request():
    with (
        server(XFER, "serve", "--workers", 1, "--data", SCRATCH / "data") as ours,
        server(sys.executable, "-c", ECHO) as echo,
    ):
        assert b"dormir" in ours() and b"sleep" in echo()
        times = side_by_side(ours, echo, repeat=500, clock=time.perf_counter)
    row("A small `/transfer`, against a bare FastAPI echo", *times)


def jobs():
    files = sorted(measure.need(DATA / "fstructures").rglob("*.pl"))
    corpus = [path for path in files if path.stat().st_size < 100_000] * 25
    outputs = set()
    actions = (lambda n=n: outputs.add(run(XFER, "run", "-r", RULES, "--jobs", n, *corpus)) for n in (2, 1))
    times = side_by_side(*actions, rounds=1, clock=time.perf_counter)
    assert len(outputs) == 1
    row(f"`xfer run --jobs 2` on {len(corpus):,} f-structures, against one job", *times, faster=True)


def start():
    path = write("small.txt", "\n".join(FACTS))
    assert b"dormir" in run(XFER, "run", "-r", RULES, path)
    times = side_by_side(
        lambda: run(XFER, "run", "-r", RULES, path),
        lambda: run(sys.executable, "-c", "import pyswip"),
        clock=time.perf_counter,
    )
    row("A whole `xfer run` with cached rules, against `import pyswip`", *times)


if __name__ == "__main__":
    measure.heading("The server and the command line")
    measure.main(request, jobs, start)
