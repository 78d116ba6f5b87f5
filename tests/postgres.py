"""A real PostgreSQL server and PgBouncer for tests, on loopback, in a temporary folder."""

import glob
import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

from servers import wait_for


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Postgres:
    """`with Postgres() as server:` gives a running server. It keeps its port and data over `stop`."""

    password = "pw-8f3a1c"

    def __enter__(self):
        control = shutil.which("pg_ctl") or max(glob.glob("/usr/lib/postgresql/*/bin/pg_ctl"), default=None)
        if control is None:
            pytest.skip("needs PostgreSQL: apt-get install postgresql")
        self._programs = os.path.dirname(control)
        self._folder = tempfile.mkdtemp(prefix="xfer-postgres-")
        self._user = "postgres" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root.
        self._running = False
        self.port = _free_port()
        self.url = f"postgresql://xfer:{self.password}@127.0.0.1:{self.port}/postgres"
        try:
            with open(os.path.join(self._folder, "password"), "w") as file:
                file.write(self.password)
            if self._user:
                shutil.chown(self._folder, self._user)
                shutil.chown(file.name, self._user)
            self._run(
                "initdb", "-Uxfer", "--pwfile=password", "-Ascram-sha-256", "-EUTF8", "--locale=C", "-N"
            )
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self._folder, ignore_errors=True)

    def start(self):
        if not self._running:
            settings = f"-p {self.port} -h 127.0.0.1 -k '' -c fsync=off"
            self._run("pg_ctl", "start", "-w", "-l", "log", "-o", settings)
            self._running = True

    def stop(self):
        if self._running:
            self._run("pg_ctl", "stop", "-w", "-m", "fast")
            self._running = False

    def restart(self):
        self.stop()
        self.start()

    def execute(self, statement, parameters=None):
        """The rows of a statement, if it has any."""
        with psycopg.connect(self.url, autocommit=True) as connection:
            cursor = connection.execute(statement, parameters)
            return cursor.fetchall() if cursor.description else None

    @contextmanager
    def pooled(self):
        """The URL of a PgBouncer in transaction mode, which hands out its two sessions in turn."""
        program = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
        if program is None:
            pytest.skip("needs PgBouncer: apt-get install pgbouncer")
        port, folder = _free_port(), Path(self._folder)
        (folder / "users").write_text(f'"xfer" "{self.password}"\n')
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\npostgres = host=127.0.0.1 port={self.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = scram-sha-256\nauth_file = users\n"
            "pool_mode = transaction\ndefault_pool_size = 2\nserver_round_robin = 1\n"
        )
        url, log = self.url.replace(f":{self.port}/", f":{port}/"), folder / "pgbouncer.log"
        with log.open("w") as output:
            process = subprocess.Popen([program, "pgbouncer.ini"], cwd=folder, user=self._user, stderr=output)
        try:
            wait_for(lambda: process.poll() is not None or "process up" in log.read_text())
            assert process.poll() is None, log.read_text()
            with psycopg.connect(url) as first, psycopg.connect(url) as second:
                first.execute("SELECT 1")
                second.execute("SELECT 1")
            yield url
        finally:
            process.kill()
            process.wait()

    def _run(self, program, *arguments):
        command = [os.path.join(self._programs, program), *arguments, "-D", "data"]
        done = subprocess.run(
            command, cwd=self._folder, user=self._user, capture_output=True, text=True, timeout=60
        )
        assert done.returncode == 0, done.stdout + done.stderr
