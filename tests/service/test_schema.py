"""Requests made from the server's own OpenAPI document, valid or not, never fault it."""

import re
import subprocess
import sys
from pathlib import Path

from servers import environment, ok, serve

# xfer reports its own faults as `internal_error`, whatever the status.
# A made-up rule set would end each transfer at 404, so the hook names a real one.
# A made-up timeout may rightly end one at 504, so the hook drops it.
HOOKS = """
import json
import schemathesis

@schemathesis.serializer("application/x-ndjson")
def line(ctx, value):
    return value if isinstance(value, bytes) else json.dumps(value, default=repr).encode()

@schemathesis.hook
def before_call(ctx, case, kwargs):
    if isinstance(case.body, dict) and isinstance(case.body.get("ruleset"), str):
        case.body["ruleset"] = "en_fr"
        case.body.pop("timeout", None)
    if case.query and "ruleset" in case.query:
        case.query["ruleset"] = ["en_fr"]
        case.query.pop("timeout", None)

@schemathesis.check
def no_fault(ctx, response, case):
    assert response.status_code != 500 and b'"code":"internal_error"' not in response.content
"""


def test_schemathesis_finds_no_fault(tmp_path):
    (tmp_path / "hooks.py").write_text(HOOKS)
    with serve(tmp_path) as server:
        command = [Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/openapi.json"]
        command += ["--checks", "not_a_server_error,no_fault", "--phases", "examples,fuzzing"]
        command += ["--seed", "1", "--max-examples", "15", "--generation-database", "none", "--no-color"]
        command += ["--suppress-health-check", "all"]
        env = environment(tmp_path, SCHEMATHESIS_HOOKS=str(tmp_path / "hooks.py"))
        run = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=200)
        assert run.returncode == 0, run.stdout + run.stderr
        ok(server.get("/readyz"))
    log = server.log.read_text()
    assert len(re.findall(r"POST /(?:transfer|trace|load) ", log)) >= 30
    assert "POST /load 200" in log
