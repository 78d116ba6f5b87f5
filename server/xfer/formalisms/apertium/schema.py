"""The elements and attributes of the rule language, and a warning for whatever else a file holds.

Apertium passes over most such things in silence, so they are not errors. Each warning says what the rules
then do.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from itertools import pairwise

from xfer.errors import Diagnostic
from xfer.formalisms.apertium.document import Element
from xfer.formalisms.apertium.program import number

_Finding = tuple[Element, str]

SECTIONS = (
    *(f"section-def-{kind}" for kind in ("cats", "attrs", "vars", "lists", "macros")),
    "section-rules",
)
DEFINITIONS = {
    "def-cat": "category",
    "def-attr": "attribute",
    "def-var": "variable",
    "def-list": "list",
    "def-macro": "macro",
}
USES = {
    ("pattern-item", "n"): "category",
    ("clip", "part"): "attribute",
    ("case-of", "part"): "attribute",
    ("var", "n"): "variable",
    ("append", "n"): "variable",
    ("chunk", "namefrom"): "variable",
    ("chunk", "case"): "variable",
    ("list", "n"): "list",
    ("call-macro", "n"): "macro",
}
"""What each attribute of an element names."""

_VALUES = ("b", "clip", "lit", "lit-tag", "var", "get-case-from", "case-of", "concat", "lu-count")
_INSTRUCTIONS = ("let", "out", "choose", "modify-case", "call-macro", "append", "reject-current-rule")
_ON_TEXTS = ("equal", "begins-with", "ends-with", "contains-substring")
_ON_LISTS = ("in", "begins-with-list", "ends-with-list")
_CONDITIONS = ("and", "or", "not", *_ON_TEXTS, *_ON_LISTS)
_ASSIGNMENTS = ("let", "modify-case")
_IGNORED = "it is ignored"

# What may stand inside an element, and what becomes of anything else. The compiler checks values itself.
_CHILDREN: dict[str, tuple[Collection[str], str]] = {
    **dict.fromkeys(("transfer", "interchunk", "postchunk"), (SECTIONS, _IGNORED)),
    **dict.fromkeys(("action", "def-macro", "otherwise"), (_INSTRUCTIONS, _IGNORED)),
    **dict.fromkeys(("test", "and", "or", "not"), (_CONDITIONS, "it counts as false")),
    **dict.fromkeys(
        ("b", "clip", "lit", "lit-tag", "var", "list", "case-of", "lu-count", "with-param"), ((), _IGNORED)
    ),
    **dict.fromkeys(
        ("reject-current-rule", "pattern-item", "cat-item", "attr-item", "list-item", "def-var"),
        ((), _IGNORED),
    ),
    **{
        f"section-def-{kind}s": ((f"def-{kind}",), _IGNORED)
        for kind in ("cat", "attr", "var", "list", "macro")
    },
    **{f"def-{kind}": ((f"{kind}-item",), _IGNORED) for kind in ("cat", "attr", "list")},
    "section-rules": (("rule",), _IGNORED),
    "rule": (("pattern", "action"), _IGNORED),
    "pattern": (("pattern-item",), _IGNORED),
    "choose": (("when", "otherwise"), _IGNORED),
    "when": (("test", *_INSTRUCTIONS), _IGNORED),
    "tags": (("tag",), _IGNORED),
    "mlu": (("lu",), "it stands for an <lu>"),
    "call-macro": (("with-param",), "it stands for a <with-param>"),
}
_OPERANDS = {
    **dict.fromkeys(("test", "not", "get-case-from"), 1),
    **dict.fromkeys((*_ASSIGNMENTS, *_ON_TEXTS, *_ON_LISTS), 2),
}

# The attributes of each element, besides the comments that any may have.
_COMMENTS = ("c", "comment")
_REQUIRED: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("def-cat", "def-attr", "def-var", "def-list", "pattern-item"), ("n",)),
    **dict.fromkeys(("var", "list", "append", "call-macro"), ("n",)),
    **dict.fromkeys(("lit", "lit-tag", "list-item"), ("v",)),
    **dict.fromkeys(("get-case-from", "with-param"), ("pos",)),
    **dict.fromkeys(("clip", "case-of"), ("pos", "part", "side")),
    "def-macro": ("n", "npar"),
    "reject-current-rule": ("shifting",),
}
_OPTIONAL: dict[str, tuple[str, ...]] = {
    **dict.fromkeys((*_ON_TEXTS, *_ON_LISTS), ("caseless",)),
    "transfer": ("default",),
    "cat-item": ("lemma", "tags", "name"),
    "attr-item": ("tags",),
    "def-var": ("v",),
    "rule": ("id",),
    "clip": ("queue", "link-to"),
    "chunk": ("name", "namefrom", "case"),
    "b": ("pos",),
}
_ONLY_IN_TRANSFER = {
    "clip": ("side", "queue", "link-to"),
    "case-of": ("side",),
    "chunk": _OPTIONAL["chunk"],
}
# The first choice is the one that stands in for an unknown value.
CHOICES = {
    "default": ("lu", "chunk"),
    "caseless": ("no", "yes"),
    "queue": ("yes", "no"),
    "side": ("tl", "sl", "ref"),
}
_INTEGER = re.compile(r"\s*[-+]?[0-9]{1,9}\s*")


def check(root: Element) -> list[Diagnostic]:
    """A finding that repeats is reported once, with its count."""
    places: dict[str, list[Element]] = defaultdict(list)
    for element, message in (*_section_order(root), *_repeats(root), *_findings(root, root, root.tag)):
        places[message].append(element)
    return [
        first.diagnostic("warning", message + (f" (here, and {len(others)} more)" if others else ""))
        for message, (first, *others) in places.items()
    ]


def children(tag: str) -> Collection[str]:
    """The elements that are at home in another."""
    if tag in _CHILDREN:
        return _CHILDREN[tag][0]
    if tag in ("out", "chunk"):
        return ("lu", "mlu", "chunk" if tag == "out" else "tags", *_VALUES)
    return (*_VALUES, "list") if tag in _ON_LISTS else _VALUES


def attributes(tag: str, stage: str) -> list[str]:
    """Those that an element can have in a stage, besides comments."""
    absent = () if stage == "transfer" else _ONLY_IN_TRANSFER.get(tag, ())
    return [name for name in (*_REQUIRED.get(tag, ()), *_OPTIONAL.get(tag, ())) if name not in absent]


def _findings(element: Element, parent: Element, stage: str) -> Iterator[_Finding]:
    yield from ((element, message) for message in _attributes(element, parent, stage))
    if text := (element.text + "".join(child.tail for child in element.children)).strip():
        yield element, f"the text `{text.splitlines()[0][:40]}` in <{element.tag}> is ignored"
    yield from _arrangement(element)
    for index, child in enumerate(element.children):
        if message := _misplaced(element, index):
            yield child, message
        else:
            yield from _findings(child, element, stage)


def _misplaced(parent: Element, index: int) -> str | None:
    tag = parent.children[index].tag
    if index >= (most := _OPERANDS.get(parent.tag, index + 1)):
        return f"<{parent.tag}> takes {'one element' if most == 1 else 'two elements'}, so <{tag}> is ignored"
    allowed: Collection[str]
    if parent.tag in _ASSIGNMENTS and index == 0:
        allowed, effect = ("var", "clip"), "nothing is changed"
    elif parent.tag in _ON_LISTS and index == 1:
        allowed, effect = ("list",), "its `n` stands for the name of a list"
    else:
        allowed, effect = _CHILDREN.get(parent.tag, ((tag,), ""))
    if tag in allowed:
        return None
    return f"<{tag}> does not belong here in <{parent.tag}>, and {effect}{_hint(tag, allowed)}"


def _arrangement(element: Element) -> Iterator[_Finding]:
    """Known elements in an order or a number that the language does not have."""
    tags = [child.tag for child in element.children]
    if element.tag == "lu":
        for inner in element.walk():
            if inner is not element and inner.tag in ("lu", "mlu", "chunk"):
                yield inner, f"<{inner.tag}> inside <lu> writes a broken stream, with a ^ inside a word"
                break
    elif element.tag == "rule":
        for extra in element.select("action")[1:]:
            yield extra, "a rule has one <action>, so this one is ignored"
        for extra in element.select("pattern")[1:]:
            yield extra, "a rule has one <pattern>; here this one continues the first, but not in Apertium"
    elif element.tag == "choose" and "otherwise" in tags[:-1]:
        late = element.children[tags.index("otherwise") + 1]
        if late.tag in ("when", "otherwise"):
            yield late, f"<{late.tag}> after <otherwise> is still reached once that has run"
    elif element.tag == "when" and "test" not in tags:
        yield element, "<when> has no <test>, so its instructions run and the <choose> goes on"
    elif element.tag == "when":
        for late in element.select("test")[1:]:
            yield late, "a second <test> in <when> guards only what follows it"
        for early in element.children[: tags.index("test")]:
            if early.tag in _INSTRUCTIONS:
                yield early, f"<{early.tag}> before <test> runs whatever the test says"
    elif element.tag in ("test", "not", "or") and not tags:
        yield element, f"<{element.tag}> has no condition, and counts as false"


def _section_order(root: Element) -> Iterator[_Finding]:
    sections = [child for child in root.children if child.tag in SECTIONS]
    for before, section in pairwise(sections):
        if SECTIONS.index(section.tag) <= SECTIONS.index(before.tag):
            yield (
                section,
                f"<{section.tag}> cannot follow <{before.tag}>: Apertium stops reading the file here",
            )


def _repeats(root: Element) -> Iterator[_Finding]:
    for kind, noun in (("cat", "category"), ("attr", "attribute")):
        lines: dict[str, int] = {}
        for each in root.select(f"section-def-{kind}s", f"def-{kind}"):
            if (name := each.get("n")) in lines:
                yield each, f"this replaces the {noun} `{name}` of line {lines[name]}"
            lines[name] = each.line


def _attributes(element: Element, parent: Element, stage: str) -> Iterator[str]:
    tag = element.tag
    absent = () if stage == "transfer" else _ONLY_IN_TRANSFER.get(tag, ())
    known = attributes(tag, stage)
    for name, value in element.attributes.items():
        if name in absent:
            yield f"the attribute `{name}` of <{tag}> is ignored in <{stage}> rules"
        elif name in known:
            if expected := _expected(tag, name, value):
                taken = _taken_for(element, parent, name)
                yield f'<{tag} {name}="{value}"> is unknown, and acts as `{taken}`; write {expected}'
        elif name not in _COMMENTS and not name.startswith(("xml:", "xmlns", "xsi:")):
            yield f"<{tag}> has no attribute `{name}`, so it is ignored{_hint(name, known)}"
    for name in _REQUIRED.get(tag, ()):
        if name not in element.attributes and name not in absent:
            taken = _taken_for(element, parent, name)
            shown = f"`{taken}`" if taken else "empty"
            yield f"<{tag}> needs the attribute `{name}`, which is taken to be {shown}"
    if tag == "cat-item":
        unread, reason = ("name", "beside") if element.get("tags") else ("lemma", "without")
        if element.get(unread):
            yield f"the `{unread}` of a <cat-item> is ignored {reason} `tags`"
    elif "queue" in known and element.get("queue") == "no":
        yield (
            'queue="no" is ignored, as in Apertium under -b or -n; '
            "given a compiled dictionary, Apertium leaves out the tags that its entry lacks"
        )


def _expected(tag: str, name: str, value: str) -> str | None:
    """What an attribute should hold, unless it does."""
    if choices := CHOICES.get(name):
        return None if value in choices else " or ".join(f"`{choice}`" for choice in sorted(choices))
    if name == "shifting" and value not in ("yes", "no") and not _INTEGER.fullmatch(value):
        return "`yes`, `no` or a number of words"
    if name in ("pos", "npar") and tag != "b" and not _INTEGER.fullmatch(value):
        return "a whole number"
    return None


def _taken_for(element: Element, parent: Element, name: str) -> str:
    if name == "side" and parent.tag == "let" and parent.children[0] is element:
        return "sl"
    if name in CHOICES:
        return CHOICES[name][0]
    return str(number(element, name)) if name in ("pos", "npar", "shifting") else ""


def _hint(name: str, known: Collection[str]) -> str:
    close = get_close_matches(name.lower(), known, 1, 0.7)
    return f"; did you mean `{close[0]}`?" if close else ""
