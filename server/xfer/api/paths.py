"""Keeps this machine's paths out of replies. The operator's log has them whole.

A file in the rules folder is shown relative to it, and any other by its last part alone.
"""

from __future__ import annotations

import os
import re
from dataclasses import replace

from xfer import resources
from xfer.errors import Diagnostic, XferError
from xfer.events import Rule, Step
from xfer.jobs import Result
from xfer.pipelines.definition import Translation

_START = r"(?<![\w/.])"
_CREDENTIALS = re.compile(r"(?<=://)[^\s/@]{1,500}@")
_folders: list[str] = []


def _absolute_paths() -> re.Pattern[str]:
    """Up to a path's last slash. Only folders at this machine's root start one: `a /b/c` may be text."""
    try:
        tops = "|".join(map(re.escape, os.listdir("/")))
    except OSError:
        tops = r"[\w.-]+"
    return re.compile(rf"{_START}/(?:{tops})/(?:[^\s/'\"]+/|[^/'\":;,\n]{{1,80}}(?<! )/)*")


_ABSOLUTE = _absolute_paths()


def set_rules_folder(folder: str | None) -> None:
    """It holds for the whole process, which has one server."""
    roots = {form(each) for each in (folder, resources.EXAMPLES) if each for form in _FORMS}
    _folders[:] = sorted((root + "/" for root in roots if root != "/"), key=len, reverse=True)


_FORMS = (os.path.abspath, os.path.realpath)


def in_text(text: str) -> str:
    if "/" not in text:
        return text
    for folder in _folders:
        if folder in text:
            text = re.sub(_START + re.escape(folder), "", text)
    return _CREDENTIALS.sub("", _ABSOLUTE.sub("", text))


def of_file(path: str) -> str:
    if not path.startswith("/"):
        return path
    return next((path[len(root) :] for root in _folders if path.startswith(root)), os.path.basename(path))


def in_diagnostic(diagnostic: Diagnostic) -> Diagnostic:
    file, excerpt = diagnostic.file and of_file(diagnostic.file), diagnostic.excerpt
    if file != diagnostic.file and excerpt and in_text(excerpt) != excerpt:
        excerpt = None  # Shortened, it would have its caret in the wrong place.
    return replace(diagnostic, message=in_text(diagnostic.message), file=file, excerpt=excerpt)


def hide_in_error(error: XferError) -> None:
    error.message = in_text(error.message)
    error.diagnostics = tuple(map(in_diagnostic, error.diagnostics))


def hide_in_result(result: Result | Translation) -> None:
    """The output is what the rules made of the caller's text, and stays as it is."""
    result.warnings[:] = [in_diagnostic(warning) for warning in result.warnings]
    steps = [
        step
        for derivation in result.explain or ()
        for step in (*derivation["steps"], *derivation.get("consumed", ()))
    ]
    best = result.best if isinstance(result, Result) else None
    weights = [weight for entry in best or () for weight in entry.get("weights", ())]
    weighing = [rule for weight in weights for rule in weight["rules"]]
    words = [word for derivation in result.explain or () for word in derivation.get("words", ())]
    words += result.words or () if isinstance(result, Translation) else ()
    made = [step for word in words for step in word["steps"]]
    for rule in (*(result.trace or ()), *(result.why or ()), *steps, *weighing, *made):
        _hide_in_rule(rule)
    for answer in result.why or ():
        answer["message"] = in_text(answer["message"])
        for unmet in answer.get("unmet", ()):
            unmet["message"] = in_text(unmet["message"])


def _hide_in_rule(rule: Rule | Step) -> None:
    if "file" in rule:
        rule["file"] = of_file(rule["file"])
    if "call" in rule:
        rule["call"]["file"] = of_file(rule["call"]["file"])
