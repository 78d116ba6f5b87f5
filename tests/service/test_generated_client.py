"""A client that openapi-python-client makes from `/openapi.json` can use every route."""

import importlib
import io
import json
import subprocess
import sys

from servers import HEADER


def test_a_generated_client(server, tmp_path, monkeypatch):
    (tmp_path / "openapi.json").write_bytes(server.get("/openapi.json").content)
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    command = [sys.executable, "-m", "openapi_python_client", "generate", "--path", "openapi.json"]
    command += ["--meta", "none", "--output-path", "made", "--config", "config.json", "--fail-on-warning"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    monkeypatch.syspath_prepend(tmp_path)
    models, types = importlib.import_module("made.models"), importlib.import_module("made.types")
    client = importlib.import_module("made").Client(server.url, httpx_args={"trust_env": False})

    def call(operation, *arguments, **named):
        return importlib.import_module(f"made.api.{operation}").sync(*arguments, client=client, **named)

    def file(text):
        return types.File(io.BytesIO(text.encode()), "made.txt")

    rules = HEADER + "a(%X) ==> b(%X).\n"
    for body in (models.LoadRequest(source=rules), file(rules), models.LoadFilesBody(file=[file(rules)])):
        loaded = call("rule_sets.load", body=body, name="made")
        assert loaded.rules == 1
    request = models.TransferRequest(ruleset="made", facts=["a(1)"], why=[1], explain=["b(1)"], readings=1)
    assert call("transfer.transfer", body=request).facts[0].fact == "b(1)"
    assert call("transfer.trace", body=request).trace[0].rule == 1
    for body in (file("a(1)"), models.TransferFilesBody(file=file("a(1)"))):
        assert "b(1)" in call("transfer.transfer", body=body, ruleset=["made"]).output
    lines = call("transfer.transfer_batch", body=file(json.dumps(request.to_dict())))
    assert json.load(lines.payload)["facts"][0]["fact"] == "b(1)"
    assert "made" in [each.name for each in call("rule_sets.list_rulesets").rulesets]
    assert "prs" in [each.name for each in call("rule_sets.list_formalisms").formalisms]
    assert loaded.revision in call("rule_sets.get_ruleset", "made").revisions
    assert call("rule_sets.get_files", "made").files.to_dict() == {"made.txt": rules}
    assert call("rule_sets.activate_ruleset", f"made@{loaded.revision}").revision == loaded.revision
    assert loaded.revision in call("rule_sets.delete_ruleset", "made").deleted
    assert call("transfer.transfer", body=request).error.code == "unknown_ruleset"
    assert call("health.alive").status == call("health.ready").status == "ok"
