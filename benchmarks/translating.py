"""`/translate` with one sentence a request: its speed against APy, and its memory. Linux only.

APy is Debian's package, unpacked and not installed, since it would start as a service on every address.
"""

import http.client
import json
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from urllib.parse import urlencode

import measure
from measure import SCRATCH, XFER, megabytes, row, run

from data_sets import DATA

MODES = "/usr/share/apertium/modes"
ROUNDS = 5
SOAK, MOST_GROWTH = 20_000, 10
# APy has no option for its address.
APY = """
from tornado.httpserver import HTTPServer
bind = HTTPServer.bind
HTTPServer.bind = lambda self, port: bind(self, port, "127.0.0.1")
from apertium_apy.apy import main
main()
"""


class Server:
    def __init__(self, process, port):
        self.process, self.port = process, port

    def translate(self, texts, clients=1):
        """The translations. Each client has a connection, and sends one request at a time."""

        def client(number):
            connection = http.client.HTTPConnection("127.0.0.1", self.port)
            for place in range(number, len(texts), clients):
                connection.request(
                    "GET", "/translate?" + urlencode({"langpair": "eng|spa", "q": texts[place]})
                )
                replies[place] = json.load(connection.getresponse())["responseData"]["translatedText"]
            connection.close()

        replies = [None] * len(texts)
        with ThreadPoolExecutor(clients) as threads:
            list(threads.map(client, range(clients)))
        return replies

    def _statistics(self):
        """The fields of /proc/PID/stat, from the state on, of the server and all its descendants."""
        family = [self.process.pid]
        for pid in family:
            with suppress(OSError):
                for task in Path(f"/proc/{pid}/task").glob("*/children"):
                    family += map(int, task.read_text().split())
                if b"xfer-compiler" not in Path(f"/proc/{pid}/cmdline").read_bytes():
                    yield Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()

    def processor_time(self):
        return sum(sum(map(int, fields[11:15])) for fields in self._statistics()) / os.sysconf("SC_CLK_TCK")

    def memory(self):
        return sum(int(fields[21]) for fields in self._statistics()) * os.sysconf("SC_PAGESIZE") / 2**20


@contextmanager
def server(*command, **environment):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [*map(str, command), "--port", str(port)]
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=SCRATCH, env=os.environ | environment)
    try:
        while True:
            assert process.poll() is None, f"{command[0]} did not start"
            with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.1)
        yield Server(process, port)
    finally:
        process.terminate()
        process.wait()


def xfer(*flags):
    (rules := SCRATCH / "no-rules").mkdir(exist_ok=True)
    return server(XFER, "serve", "--modes", MODES, "--rules", rules, "--data", SCRATCH / "data", *flags)


def apy():
    (folder := SCRATCH / "apy").mkdir()
    run("apt-get", "download", "-qq", "apertium-apy", cwd=folder, stderr=subprocess.DEVNULL)
    run("dpkg", "-x", *folder.glob("*.deb"), folder)
    path = str(folder / "usr/lib/python3/dist-packages")
    return server(sys.executable, "-c", APY, MODES, PYTHONPATH=path, LC_ALL="C.UTF-8")


def sentences():
    return measure.need(DATA / "translation" / "pud.eng").read_text("utf-8").splitlines()


def against_apy():
    """Each round has sentences that neither server has seen."""
    rounds = [sentences()[first :: 2 * ROUNDS + 2] for first in range(2 * ROUNDS + 2)]
    with xfer() as ours, apy() as theirs:
        for each in (ours, theirs):
            each.translate(rounds[0] + rounds[1], 8)
        unseen = iter(rounds[2:])
        for clients in (1, 8):
            elapsed, used = {ours: [], theirs: []}, {ours: [], theirs: []}
            for texts in islice(unseen, ROUNDS):
                answers = []
                for each in (ours, theirs):
                    before, start = each.processor_time(), time.perf_counter()
                    answers.append(each.translate(texts, clients))
                    elapsed[each].append((time.perf_counter() - start) / len(texts))
                    used[each].append((each.processor_time() - before) / len(texts))
                same = sum(a == b for a, b in zip(*answers, strict=True))
                assert same > 0.8 * len(texts)  # Some of APy's depend on the request before.
            for what, times in (("elapsed time", elapsed), ("processor time", used)):
                medians = [sorted(taken)[ROUNDS // 2] for taken in times.values()]
                who = "one client" if clients == 1 else f"{clients} clients"
                row(f"A sentence a request from {who}, against APy: {what}", *medians, faster=True)


def translation_memory():
    """Each request has a word that no other has."""
    texts, sizes = sentences(), []
    with xfer("--workers", 1) as ours:
        for first in range(0, SOAK, SOAK // 10):
            numbers = range(first, first + SOAK // 10)
            words = ["zq" + "".join(chr(ord("a") + int(digit)) for digit in str(n)) for n in numbers]
            batch = [f"{texts[n % len(texts)]} See {word}." for n, word in zip(numbers, words, strict=True)]
            assert all(
                word in reply.lower() for word, reply in zip(words, ours.translate(batch, 2), strict=True)
            )
            sizes.append(ours.memory())
    late, early = max(sizes[5:]), max(sizes[:2])
    row(
        f"Memory of all processes up to {SOAK:,} requests, against {SOAK // 5:,}", late, early, unit=megabytes
    )
    assert late - early < MOST_GROWTH, sizes


if __name__ == "__main__":
    measure.heading("Translation over HTTP")
    measure.main(against_apy, translation_memory)
