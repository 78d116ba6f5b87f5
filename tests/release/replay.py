"""Asks recorded questions of the installed xfer, through its public faces, and compares the answers.

A recording has a JSON object on each line: a question, and under `answer` what the release said.

- A request has `request` ("POST /load"), and may have a `json` value, a `text` or a `file` as its body,
  `form` (the files to upload) and `headers`.
- `only` lists the parts of an answer that are promised. The others, such as a result that was wrong, are
  not recorded.
"""

import json
import re
import shutil
from pathlib import Path

HERE = Path(__file__).resolve().parent
ANY_TEXT = "<any text>"
WORDING = {"message", "excerpt", "reason", "summary"}
MAY_GROW = {"warnings", "diagnostics", "xfer-warnings"}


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
    headers = {name: value for name, value in reply.headers.items() if re.match("xfer-|access-", name)}
    headers.pop("xfer-warning-count", None)
    if "xfer-warnings" in headers:
        headers["xfer-warnings"] = [{"message": text} for text in json.loads(headers["xfer-warnings"])]
    return {"status": reply.status_code, "type": kind, "headers": headers, "body": parsed(reply.text)}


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
            name: ANY_TEXT if name in WORDING and isinstance(value, str) else promised(value)
            for name, value in answer.items()
        }
    return [promised(each) for each in answer] if isinstance(answer, list) else answer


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
