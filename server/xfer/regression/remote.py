"""Runs cases on a server, with the rule sets that it has under the names of the local ones."""

from __future__ import annotations

import json
import os
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from xfer import formalisms, formats
from xfer.engine.local import LocalEngine
from xfer.errors import Diagnostic, SetupError, XferError
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.pipelines.definition import Request, Translation
from xfer.text.decoding import Guessed, guess

_SECONDS = 600


class _Refusal(XferError):
    """The server answered with an error."""


class RemoteEngine(LocalEngine):
    """It compiles here, to learn the names and revisions, and runs there."""

    def __init__(self, url: str, limits: Limits) -> None:
        super().__init__(limits)
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        if not self.url.startswith(("http://", "https://")):
            raise SetupError(f"{url} is not an http or https address")
        self._is_loaded: dict[str, bool] = {}

    def run(self, chain: Sequence[Ruleset], job: Job) -> Result:
        request = {
            "ruleset": [self._name_there(ruleset) for ruleset in chain],
            "input": formalisms.get(chain[0].formalism).decode(job.input or "", job.file, job.options),
            "from": job.from_format,
            "to": job.to_format,
            "options": job.options,
            "disable": job.disable,
            "state": job.state,
            "history": job.history,
        }
        reply = self._ask("/trace" if job.trace else "/transfer", request, "rulesets")
        reply["warnings"] = [Diagnostic(**each) for each in reply.get("warnings", ())]
        if isinstance(job.input, Guessed):
            reply["warnings"] += guess(job.input, job.file)
        for ours, theirs in zip(chain, reply["rulesets"], strict=True):
            if ours.revision != theirs["revision"]:
                there = f"{theirs['name']}@{theirs['revision']}"
                message = f"the server has {there}, and these rules are {ours.revision}"
                reply["warnings"].append(Diagnostic("warning", message))
        ours_by_theirs = {
            there["name"]: here.name for here, there in zip(chain, reply["rulesets"], strict=True)
        }
        for event in reply.get("trace", ()):
            event["ruleset"] = ours_by_theirs[event["ruleset"]]
        own = "json"
        if "output" in reply:
            last = formalisms.get(chain[-1].formalism)
            own = formats.recognise(reply["output"]) if "facts" in last.serves else last.writes[0]
        reply["format"] = formats.ALIASES.get(job.to_format or own, job.to_format or own)
        return Result(**{each.name: reply[each.name] for each in fields(Result) if each.name in reply})

    def translate(self, pipeline: str, request: Request) -> Translation:
        asked = {"pipeline": pipeline, "input": request.text, "format": request.format}
        reply = self._ask("/trace", asked, "stages")
        reply["warnings"] = [Diagnostic(**each) for each in reply.get("warnings", ())]
        return Translation(
            **{each.name: reply[each.name] for each in fields(Translation) if each.name in reply}
        )

    def _name_there(self, ruleset: Ruleset) -> str:
        """The whole file name, if the server knows it: there, the stem may name another stage."""
        file = os.path.basename(ruleset.entry)
        if ruleset.name != os.path.splitext(file)[0]:
            return ruleset.name
        if file not in self._is_loaded:
            try:
                self._ask("/rulesets/" + urllib.parse.quote(file, safe=""), None, "revision")
                self._is_loaded[file] = True
            except _Refusal:
                self._is_loaded[file] = False
        return file if self._is_loaded[file] else ruleset.name

    def _ask(self, route: str, request: dict[str, Any] | None, expected: str) -> dict[str, Any]:
        """POST a request, or GET without one. The reply must have the field `expected`."""
        headers = {"Content-Type": "application/json"}
        if token := os.environ.get("XFER_TRANSFER_TOKEN") or os.environ.get("XFER_TOKEN"):
            headers["Authorization"] = f"Bearer {token}"
        body = None if request is None else json.dumps(request).encode()
        call = urllib.request.Request(self.url + route, body, headers)
        try:
            try:
                with urllib.request.urlopen(call, timeout=_SECONDS) as response:
                    reply = json.load(response)
            except urllib.error.HTTPError as refusal:
                error = json.load(refusal)["error"]
                raise _Refusal(
                    error["message"], (Diagnostic(**each) for each in error["diagnostics"])
                ) from None
            return {expected: reply[expected], **reply}
        except OSError as fault:
            raise SetupError(f"cannot reach {self.url}: {getattr(fault, 'reason', fault)}") from None
        except (ValueError, KeyError, TypeError):
            raise SetupError(f"{self.url} does not answer like an xfer server") from None
