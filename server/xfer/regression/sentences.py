"""Cases in sentences: the file NAME.sentences, and NAME.stages, which records what each stage wrote."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from unicodedata import normalize

from xfer.errors import InputError, XferError
from xfer.pipelines import markup
from xfer.regression import changes, suites
from xfer.regression.bench import Bench, Subject
from xfer.regression.reports import Outcome

_VERSION = 1
_LINE = re.compile(r"[ \t]*(?:(pipeline|format|source|target)[ \t]*:|(\|))(.*)", re.S)
_LINE_END = re.compile(r"\r\n?|\n")

Records = dict[str, dict[str, dict[str, str]]]
"""By pipeline, source and stage."""


@dataclass
class Case:
    pipeline: str
    format: str
    source: str
    line: int
    source_end: int
    targets: list[str] = field(default_factory=list)
    target_lines: list[int] = field(default_factory=list)

    def accepts(self, found: str) -> bool:
        """Whether a translation, once trimmed, is one of the targets."""
        return normalize("NFC", found) in (normalize("NFC", target) for target in self.targets)


def test(path: str, bench: Bench) -> Iterator[Outcome]:
    text = suites.read(path)
    cases = parse(text, path, bench.pipeline or "")
    record_path = os.path.splitext(path)[0] + ".stages"
    records = _records(record_path)
    renewed = {name: dict(sources) for name, sources in records.items()}
    accepted: list[tuple[Case, str]] = []
    subjects: dict[str, Subject] = {}
    for case in cases:
        name = f"{path}:{case.line}"
        try:
            if case.pipeline not in subjects:
                subjects[case.pipeline] = bench.subject(case.pipeline, os.path.dirname(path) or ".")
            subject = subjects[case.pipeline]
            translation = bench.translate(subject, case.source, case.format, name)
        except XferError as error:
            yield Outcome(name, "ERROR", str(error))
            continue
        found, key = trimmed(translation.text), case.pipeline + f" {case.format}" * (case.format != "txt")
        stages = {stage["name"]: stage["output"] for stage in translation.stages or ()}
        renewed.setdefault(key, {})[case.source] = stages
        if case.accepts(found):
            yield Outcome(name, "ok")
        elif bench.write:
            accepted.append((case, found))
            yield Outcome(name, "updated", found)
        else:
            detail = changes.texts(case.source, case.targets, found)
            yield Outcome(name, "FAIL", "\n".join(detail + _cause(case, records.get(key, {}), stages)))
    if bench.write and accepted:
        with open(path, "rb") as file:
            line_end = "\r\n" if b"\r\n" in file.read() else "\n"
        bench.write(path, line_end.join(_with_targets(text, accepted)).encode())
    sources = {case.source for case in cases}
    renewed = {key: {s: each for s, each in old.items() if s in sources} for key, old in renewed.items()}
    if bench.write and renewed != records:
        document = {"version": _VERSION, "pipelines": renewed}
        bench.write(record_path, (json.dumps(document, ensure_ascii=False, indent=1) + "\n").encode())


def _cause(case: Case, records: dict[str, dict[str, str]], stages: dict[str, str]) -> list[str]:
    if not case.targets:
        return ["this sentence has no target; --update accepts this result"]
    if case.source not in records:
        return ["no stages are recorded for this sentence; --update records them"]
    return changes.first_change(records[case.source], stages) or [
        "no stage has changed since the last --update"
    ]


def trimmed(text: str) -> str:
    """Editors drop the spaces around a line, and Apertium leaves one where it drops a first word."""
    return "\n".join(line.strip(" \t") for line in _LINE_END.split(text)).strip("\n")


def parse(text: str, path: str, pipeline: str) -> list[Case]:
    cases: list[Case] = []
    format, last, text = "txt", "", _LINE_END.sub("\n", text)
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        parts = _LINE.fullmatch(line)
        key, value = (parts[1] or "|", parts[3].strip(" \t")) if parts else ("", "")
        mistake = ""
        if not key:
            mistake = "expected a line that starts with pipeline:, format:, source:, target:, | or #"
        elif key in ("target", "|") and last not in ("source", "target"):
            mistake = "expected a source: line before this one"
        elif key == "|" and last == "source":
            cases[-1].source += "\n" + value
            cases[-1].source_end = number
        elif key in ("target", "|"):
            cases[-1].targets.append(value if key == "target" else cases[-1].targets.pop() + "\n" + value)
            cases[-1].target_lines.append(number)
        elif not value:
            mistake = f"expected something after {key}:"
        elif key == "pipeline":
            pipeline = value
        elif key == "format":
            format = value
            if format not in markup.FORMATS:
                mistake = f"expected one of the formats {', '.join(markup.FORMATS)}"
        elif pipeline:
            cases.append(Case(pipeline, format, value, number, number))
        else:
            mistake = "name the pipeline before the first sentence, as in pipeline: eng-spa"
        if mistake:
            raise InputError.at(mistake, path, line, 0, number)
        last = last if key == "|" else key
    if not cases:
        raise InputError(f"{path} has no source: line")
    for case in cases:
        case.targets = [trimmed(target) for target in case.targets]
    return cases


def _with_targets(text: str, accepted: list[tuple[Case, str]]) -> list[str]:
    """The file's lines, with new targets. Its comments and other lines stay."""
    lines: list[list[str]] = [[line] for line in _LINE_END.split(text)]
    for case, found in accepted:
        for number in case.target_lines:
            lines[number - 1] = []
        first, *rest = found.split("\n")
        written = [f"target: {first}", *(f"| {line}" for line in rest)]
        lines[(case.target_lines or [case.source_end])[0] - 1] += [line.rstrip(" ") for line in written]
    return [line for group in lines for line in group]


def _records(path: str) -> Records:
    if not os.path.exists(path):
        return {}
    match suites.read_json(path):
        case {"version": int(version)} if version > _VERSION:
            raise InputError(f"{path} has format version {version}; a later xfer wrote it")
        case {"version": 1, "pipelines": dict(records)} if _holds_texts(records, 3):
            return records
    raise InputError(f"{path} is not a record of stages; delete it, and --update makes a new one")


def _holds_texts(value: object, depth: int) -> bool:
    if not depth:
        return isinstance(value, str)
    return isinstance(value, dict) and all(_holds_texts(each, depth - 1) for each in value.values())
