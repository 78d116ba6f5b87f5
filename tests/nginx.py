"""A real nginx on loopback that shares requests among servers in turn."""

import os
import shutil
import socket
import subprocess
from contextlib import contextmanager

import pytest

from servers import Server, wait_for

CONFIG = """
daemon off;
master_process off;
pid nginx.pid;
events {}
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    upstream xfer { %s }
    server {
        listen 127.0.0.1:%d;
        location / {
            proxy_pass http://xfer;
            proxy_set_header Host $http_host;
            add_header Upstream $upstream_addr always;
        }
    }
}
"""


@contextmanager
def balance(folder, *servers):
    """A client of the proxy. The `Upstream` header of a reply names the servers that were tried."""
    program = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin")
    if program is None:
        pytest.skip("needs nginx: apt-get install nginx")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    upstreams = " ".join(f"server {server.url.removeprefix('http://')};" for server in servers)
    (folder / "nginx.conf").write_text(CONFIG % (upstreams, port))
    log = folder / "nginx.log"
    process = subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", log])

    def listening():
        assert process.poll() is None, log.read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        wait_for(listening)
        with Server(f"http://127.0.0.1:{port}", process, log) as proxy:
            yield proxy
    finally:
        process.kill()
        process.wait()
