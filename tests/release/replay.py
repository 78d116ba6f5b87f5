"""Asks recorded questions of the installed xfer, through its public faces, and compares the answers.

A recording has a JSON object on each line: a question, and under `answer` what the release said.

- A request has `request` ("POST /load"), and may have a `json` value, a `text` or a `file` as its body,
  `form` (the files to upload) and `headers`.
- A command has `command` (what follows `xfer`), and may have `stdin` (a file) and `writes` (files to read
  afterwards). Standard error is for people, and is not recorded. Of a `--help`, the flags are.
- A call has `python`, an expression over the names in `xfer.__all__` and `text(FILE)`.
- `only` lists the parts of an answer that are promised, such as `status` or `body.output`. The others, such
  as a report for people or a result that was wrong, are not recorded.

As a script, it answers a recording of commands or calls. They share one process, to save its start-up time.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from importlib.metadata import entry_points
from pathlib import Path

HERE = Path(__file__).resolve().parent
ANY_TEXT = "<any text>"
WORDING = {"message", "excerpt", "notes"}
# The public attributes of the API's classes.
ATTRIBUTES = {
    "Ruleset": "name formalism revision rules warnings",
    "Result": "rulesets format output encoding choices facts options solutions warnings readings state "
    "history trace why explain",
    "Diagnostic": "severity message file line column excerpt",
}
MAY_GROW = {"warnings", "diagnostics", "xfer-warnings", "notes"}


def read(path):
    return [json.loads(line) for line in path.read_text("utf-8").splitlines()]


def workplace(folder, release):
    """Fill `folder` with the input files, and the database that `release` built."""
    shutil.copytree(HERE / "inputs", folder, dirs_exist_ok=True)
    shutil.copy(release / "lexicon.pdb", folder)
    (folder / "no-rules").mkdir()
    return folder


def request(server, folder, case):
    method, url = case["request"].split(" ", 1)
    form = [("file", (name, (folder / name).read_bytes())) for name in case.get("form", ())]
    body = (folder / case["file"]).read_bytes() if "file" in case else case.get("text")
    reply = server.request(
        method, url, json=case.get("json"), content=body, files=form or None, headers=case.get("headers")
    )
    kind = reply.headers.get("content-type", "").partition(";")[0]
    headers = {
        name: value
        for name, value in reply.headers.items()
        if re.match("xfer-|access-control-allow-origin", name)
    }
    if "xfer-warning-count" in headers:
        headers["xfer-warning-count"] = ANY_TEXT
    if "xfer-warnings" in headers:
        headers["xfer-warnings"] = [{"message": text} for text in json.loads(headers["xfer-warnings"])]
    if "X-Request-ID" in case.get("headers", ()):
        headers["x-request-id"] = reply.headers.get("x-request-id")
    body = parsed(reply.text)
    if url == "/metrics":
        body = dict(re.findall(r"^# TYPE (xfer_\w+)(?<!_created) (\w+)", reply.text, re.M))
    return {"status": reply.status_code, "type": kind, "headers": headers, "body": body}


def command(case):
    """Run the `xfer` script's function, with files in place of the standard streams."""
    (script,) = entry_points(group="console_scripts", name="xfer")
    sys.argv = ["xfer", *shlex.split(case["command"])]
    with open(case.get("stdin", os.devnull), "rb") as given, tempfile.TemporaryFile() as printed:
        os.dup2(given.fileno(), 0)
        os.dup2(printed.fileno(), 1)
        with open(0, closefd=False) as sys.stdin, open(1, "w", closefd=False) as sys.stdout:
            try:
                status = script.load()()
            except SystemExit as stop:
                status = stop.code
        sys.stdout = sys.__stdout__
        printed.seek(0)
        output = printed.read().decode()
    files = {name: parsed(text(name)) for name in case.get("writes", ()) if os.path.exists(name)}
    if "--help" in sys.argv:
        return {
            "status": status,
            "flags": dict.fromkeys(re.findall(r"(?:^  |, )(--?[a-z][\w-]*)", output, re.M), True),
        }
    return {"status": status or 0, "stdout": parsed(output), "files": files}


def call(case):
    import xfer

    names = {name: getattr(xfer, name) for name in xfer.__all__} | {"text": text}
    try:
        return {"value": plain(eval(case["python"], names))}
    except Exception as error:
        classes = [name for name, each in names.items() if each in type(error).__mro__]
        details = error.to_json() if classes else {"unexpected": repr(error)}
        return {"raises": dict.fromkeys(classes, True), "error": details}


def text(name):
    return Path(name).read_text("utf-8")


def plain(value):
    """A value of the API as JSON data."""
    if names := ATTRIBUTES.get(type(value).__name__):
        value = {name: getattr(value, name) for name in names.split()}
    if isinstance(value, Mapping):
        return {name: plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return parsed(value) if isinstance(value, str) and value.startswith("{") else value


def in_a_process(recording, folder, environment):
    """The answers to a recording of commands or calls."""
    answers = folder / "answers.json"
    arguments = [sys.executable, "-P", __file__, recording, answers]
    done = subprocess.run(arguments, cwd=folder, env=environment, capture_output=True, text=True, timeout=250)
    assert done.returncode == 0, done.stderr[-3000:]
    return json.loads(answers.read_text())


def parsed(text):
    """JSON, or lines of it, as data, so that a new field is no difference. Other text stays as it is."""
    try:
        return json.loads(text)
    except ValueError:
        pass
    try:
        return [json.loads(line) for line in text.splitlines()] or text
    except ValueError:
        return text


def promised(answer):
    """An answer without the wording of its messages."""
    if isinstance(answer, dict):
        return {
            name: _unworded(value) if name in WORDING else promised(value) for name, value in answer.items()
        }
    return [promised(each) for each in answer] if isinstance(answer, list) else answer


def _unworded(value):
    if isinstance(value, list):
        return [_unworded(each) for each in value]
    return ANY_TEXT if isinstance(value, str) else value


def differences(old, new, place="answer"):
    """Where `new` breaks a promise of `old`. It may have more fields and more warnings."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            if name not in new:
                yield f"{place}.{name} is gone"
            elif name in MAY_GROW and isinstance(value, list) and isinstance(new[name], list):
                for each in value:
                    if all(any(differences(each, other)) for other in new[name]):
                        yield f"{place}.{name} no longer has {each}: {new[name]}"
            else:
                yield from differences(value, new[name], f"{place}.{name}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for number, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}[{number}]")
    elif not (isinstance(new, str) if old == ANY_TEXT else type(old) is type(new) and old == new):
        yield f"{place} was {old!r}, and is {new!r}"


def assert_kept(cases, answers):
    broken = []
    for case, answer in zip(cases, answers, strict=True):
        if found := list(differences(case["answer"], answer)):
            question = {name: value for name, value in case.items() if name != "answer"}
            broken += [json.dumps(question, ensure_ascii=False), *(f"    {line}" for line in found)]
            broken.append(f"    the whole answer: {str(answer)[:600]}")
    assert not broken, "\n".join(["these answers differ from the release's:", *broken])


if __name__ == "__main__":
    recording, destination = map(Path, sys.argv[1:])
    answers = [command(case) if "command" in case else call(case) for case in read(recording)]
    destination.write_text(json.dumps(answers))
