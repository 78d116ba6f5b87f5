"""Names pasted characters and guessed encodings in rule files, whatever the formalism."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from xfer.errors import Diagnostic, RuleError, XferError
from xfer.formalisms.base import Compiled, Formalism
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources, is_listing
from xfer.text import composition, decoding, pasted

_MOST_IN_A_FILE = 20
# In an unknown code page any high byte may be a letter, but for a no-break space after a field's marker.
_MAY_BE_A_LETTER = re.compile(r"^(\\[a-z]+\xa0)|[\x80-\xff]", re.M)


class _File(NamedTuple):
    path: str
    text: str
    pasted: list[pasted.Pasted]
    guess: list[Diagnostic]

    def warnings(self) -> list[Diagnostic]:
        named = pasted.worth_naming(self.text, self.pasted)
        found = [
            Diagnostic.at("warning", each.message, self.path, self.text, each.offset)
            for each in islice(named, _MOST_IN_A_FILE)
        ]
        if more := sum(1 for _ in named):
            found.append(Diagnostic("warning", f"{more} more such characters are not shown", self.path))
        return found


def compiled(prolog: Prolog, formalism: Formalism, sources: Sources, limits: Limits) -> Compiled:
    """Compile rules, and add what there is to say of the files that were read."""
    compile = partial(formalism.compile, prolog, limits=limits)
    sources.spellings.clear()
    try:
        rules = compile(sources)
    except RuleError as error:
        raise _explained(error, list(_files(formalism, sources)), sources, compile) from None
    files = list(_files(formalism, sources))
    warnings = [warning for file in files for warning in (*file.guess, *file.warnings())]
    if formalism.compares_bytes and (letters := _letters(formalism, files)):
        rules = replace(rules, details={**rules.details, "letters": letters})
    return replace(rules, warnings=(*warnings, *rules.warnings))


def _files(formalism: Formalism, sources: Sources) -> Iterator[_File]:
    """The files of rules that are not plain ASCII."""
    for path in formalism.rule_files(sources):
        data = b"" if is_listing(path) else sources.peek(path) or b""
        if not pasted.may_have_any(data):
            continue
        try:
            text, guess = formalism.rule_text(data, path)
        except XferError:
            continue  # The compiler has said so.
        if formalism.compares_bytes and decoding.is_8_bit(data):
            text = _MAY_BE_A_LETTER.sub(lambda found: found[1] or "?", text)
        yield _File(path, text, list(pasted.find(text, formalism.typography(text))), guess)


def _letters(formalism: Formalism, files: list[_File]) -> str:
    """The letters outside comments that have another spelling, for `xfer.engine.spellings`."""
    found: set[str] = set()
    for file in files:
        kinds = formalism.typography(file.text)
        code = re.sub(kinds.comments, " ", file.text, flags=re.M)
        found.update(letter for letter, _ in composition.letters(code))
    return " ".join(sorted(found))


def _explained(
    error: RuleError, files: list[_File], sources: Sources, compile: Callable[[Sources], Compiled]
) -> RuleError:
    """The nearest pasted character becomes the first error, if retyping them all ends that error."""
    notes = [note for file in files for note in file.warnings()]
    guesses = [guess for file in files for guess in file.guess]
    if not notes and not guesses:
        return error
    own = error.diagnostics or (Diagnostic("error", error.message),)
    first = next((each for each in own if each.severity == "error"), own[0])
    before = [
        each for each in notes if each.file == first.file and each.line and each.line <= (first.line or 1)
    ]
    if not before or _persists(first, files, sources, compile):
        return RuleError(error.message, [*own, *guesses, *notes])
    cause = max(before, key=lambda each: (each.line, (each.column or 0) <= (first.column or 0)))
    notes.remove(cause)
    diagnostics = [replace(cause, severity="error"), *own, *guesses, *notes]
    return RuleError(f"{cause.file}:{cause.line}: {cause.message}", diagnostics)


def _persists(
    mistake: Diagnostic, files: list[_File], sources: Sources, compile: Callable[[Sources], Compiled]
) -> bool:
    try:
        compile(sources.edited({f.path: pasted.retyped(f.text, f.pasted) for f in files if f.pasted}))
    except XferError as error:
        lines = {(each.file, each.line) for each in error.diagnostics if each.severity == "error"}
        return not lines or (mistake.file, mistake.line) in lines
    return False
