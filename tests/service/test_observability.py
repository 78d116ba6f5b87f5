"""Metrics, request ids and the log."""

import json
import os
import signal

from prometheus_client.parser import text_string_to_metric_families

from servers import ok, refusal, serve, wait_for
from xfer.api.metrics import MOST_RULESETS, OTHER, Metrics
from xfer.engine.workers.pool import Pool
from xfer.limits import Limits


def samples(text):
    families = text_string_to_metric_families(text)
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


def test_metrics_and_json_logs_tell_what_happened(tmp_path):
    with serve(tmp_path, "--log-format", "json") as server:
        revision = server.transfer("en_fr", ["a"])["rulesets"][0]["revision"]
        server.transfer(f"en_fr@{revision}", ["a"])
        refusal(server.post("/transfer", json={"ruleset": "invented", "facts": []}), 404)
        refusal(server.get("/invented?private=1", headers={"X-Request-ID": "mine-1"}), 404)
        text = server.get("/metrics").text
        assert "invented" not in text
        found = samples(text)
        assert found["xfer_transfer_seconds_count", "en_fr"] == 2
        assert found["xfer_transfer_errors_total", "unknown_ruleset", OTHER] == 1
        assert found["xfer_requests_total", "/transfer", "200"] == 2
        assert (found["xfer_workers",], found["xfer_queue_length",]) == (1, 0)
        assert found["xfer_worker_restarts_total",] == 0
        for worker in server.workers():
            os.kill(worker, signal.SIGKILL)
        wait_for(lambda: samples(server.get("/metrics").text)["xfer_worker_restarts_total",], 20)
        wait_for(lambda: server.get("/readyz").status_code == 200, 20)
    lines = [json.loads(line) for line in server.log.read_text().splitlines()]
    [line] = [line for line in lines if line.get("request_id") == "mine-1"]
    assert (line["method"], line["path"], line["status"]) == ("GET", "/invented", 404)
    assert "private=1" not in server.log.read_text()


def test_each_reply_has_the_id_of_its_log_line(server):
    replies = [server.get("/rulesets", headers={"X-Request-ID": given}) for given in ('a "b', "x" * 200)]
    ids = {reply.headers["X-Request-ID"] for reply in replies if ok(reply)}
    assert [len(each) for each in ids] == [16, 16]
    wait_for(lambda: all(f"[{each}] GET /rulesets 200" in server.log.read_text() for each in ids), 10)


def test_rule_set_labels_are_bounded():
    metrics = Metrics(Pool(1, Limits()))
    for number in range(MOST_RULESETS + 50):
        metrics.transferred([f"rules{number}"], 0.01)
    found = samples(metrics.reply().body.decode())
    assert sum(key[0] == "xfer_transfer_seconds_count" for key in found) == MOST_RULESETS + 1
    assert found["xfer_transfer_seconds_count", OTHER] == 50
