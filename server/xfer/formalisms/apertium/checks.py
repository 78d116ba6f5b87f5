"""Mistakes in transfer rules that Apertium finds only at run time, or never.

All are warnings but an undefined category, since Apertium cannot run a file that has one.
"""

from __future__ import annotations

from collections.abc import Iterator
from difflib import get_close_matches

from xfer.errors import Diagnostic, Severity
from xfer.formalisms.apertium.document import Element
from xfer.formalisms.apertium.program import PREDEFINED_PARTS, number
from xfer.formalisms.apertium.recursion import loops
from xfer.formalisms.apertium.schema import DEFINITIONS, USES
from xfer.formalisms.apertium.shadows import hopeless_rules

_POSITIONED = ("clip", "case-of", "get-case-from", "with-param")  # The `pos` of a blank is ignored.
_SUGGESTIONS = 50  # The most names to suggest a spelling for. Each costs a pass over all names of its kind.


def check(root: Element) -> list[Diagnostic]:
    """The findings in a `.t1x`, `.t2x` or `.t3x` file, in written order."""
    found = [*_undefined_names(root), *_positions(root), *_arities(root), *_capitals(root), *_loops(root)]
    found += [rule.diagnostic("warning", reason) for rule, reason in hopeless_rules(root)]
    return sorted(found, key=lambda each: (each.line or 0, each.column or 0))


def _undefined_names(root: Element) -> Iterator[Diagnostic]:
    """Each name is reported where it is first used."""
    defined = {
        kind: {each.get("n") for each in root.select(f"section-{tag}s", tag)}
        for tag, kind in DEFINITIONS.items()
    }
    defined["attribute"].update(PREDEFINED_PARTS)
    naming: dict[str, list[tuple[str, str]]] = {}
    for (tag, attribute), kind in USES.items():
        naming.setdefault(tag, []).append((attribute, kind))
    reported: set[tuple[str, str]] = set()
    for element in root.walk():
        for attribute, kind in naming.get(element.tag, ()):
            name = element.get(attribute)
            if (
                name not in defined[kind]
                and (kind, name) not in reported
                and (name or element.tag != "chunk")
            ):
                reported.add((kind, name))
                close = get_close_matches(name, defined[kind], 1) if len(reported) <= _SUGGESTIONS else []
                hint = f"; did you mean `{close[0]}`?" if close else ""
                severity: Severity = "error" if kind == "category" else "warning"
                yield element.diagnostic(severity, f"the {kind} `{name}` is not defined{hint}")


def _positions(root: Element) -> Iterator[Diagnostic]:
    # In postchunk, position 0 is the chunk, and only the input says how many words a rule has.
    first = 0 if root.tag == "postchunk" else 1
    scopes: list[tuple[Element, int | None, str]] = []
    for macro in root.select("section-def-macros", "def-macro"):
        count = number(macro, "npar")
        scopes.append((macro, count, f"the macro `{macro.get('n')}` has {_counted(count, 'parameter')}"))
    for rule in root.select("section-rules", "rule"):
        count = len(rule.select("pattern", "pattern-item"))
        scopes.append((rule, count if first else None, f"the pattern has {_counted(count, 'item')}"))
    for scope, last, extent in scopes:
        for element in scope.walk():
            if element.tag in _POSITIONED:
                written = element.get("pos")
                position = number(element, "pos")
                if position < first:
                    reason = f"positions count from {first}"
                elif last is not None and position > last:
                    reason = extent
                else:
                    continue
                yield element.diagnostic(
                    "warning", f'<{element.tag} pos="{written}"> names no word: {reason}'
                )


def _arities(root: Element) -> Iterator[Diagnostic]:
    macros = {each.get("n"): each for each in root.select("section-def-macros", "def-macro")}
    for call in root.walk():
        if call.tag == "call-macro" and (macro := macros.get(call.get("n"))):
            wanted, given = number(macro, "npar"), len(call.select("with-param"))
            if wanted != given:
                takes = f"the macro `{call.get('n')}` takes {_counted(wanted, 'parameter')}"
                yield call.diagnostic("warning", f"{takes} (line {macro.line}), but is given {given}")


def _loops(root: Element) -> Iterator[Diagnostic]:
    macros = {each.get("n"): each for each in reversed(root.select("section-def-macros", "def-macro"))}
    for call, circle in loops(macros).items():
        if call.get("n") in macros:
            yield call.diagnostic("warning", f"{circle}; a run fails unless a test ends that")


def _capitals(root: Element) -> Iterator[Diagnostic]:
    for item in root.select("section-def-cats", "def-cat", "cat-item"):
        attribute = "lemma" if item.get("tags") else "name"
        if (written := item.get(attribute)) != written.lower():
            yield item.diagnostic(
                "warning",
                f"the {attribute} `{written}` never matches, since words are matched in lower case; "
                f"write `{written.lower()}`",
            )
        if "\\" in written:
            yield item.diagnostic(
                "warning",
                f"the {attribute} `{written}` matches only a word with a real backslash; "
                "it does not match an escaped character, such as the star of a bound root",
            )


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
