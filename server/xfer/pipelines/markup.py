"""Text and HTML to an Apertium stream and back, with the bytes of Apertium's own filters.

All that is not to be translated goes into a blank, `[...]`. A blank that ends a paragraph gets a period
before it, `.[]`, which reformatting removes. docs/translating.md lists the few departures from them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cache

from xfer.errors import InputError
from xfer.text.regexes import lazy

FORMATS = ("txt", "html", "html-noent", "line")

# Apertium's programs take these two characters for the end of their input, so a blank holds them by name.
_NAMED = {"\0": r"\u0000", "\uffff": r"\uffff"}
_TEXT_SYNTAX, _HTML_SYNTAX = "[]\\/@^${}<>", "[]\\/@^${}"
_TEXT_SPACES = " \n\t\r~\0\uffff"
_LONGEST_BLANK = 8192


class LongBlanks:
    """Keeps long blanks out of one stream, since they crash `rtx-proc`. `[\\k7;]` stands in for one."""

    def __init__(self) -> None:
        self._kept: dict[str, str] = {}
        self._count = 0

    def keep(self, text: str) -> str:
        self._count += 1
        self._kept[mark := f"\\k{self._count};"] = text
        return mark

    def take(self, mark: str) -> str:
        return self._kept.pop(mark, "")


class _Escapes:
    def __init__(self, syntax: str) -> None:
        self._escaped = {char: f"\\{char}" for char in syntax} | _NAMED
        self._plain = {escape: char for char, escape in self._escaped.items()}
        self._special = lazy(f"[{re.escape(''.join(self._escaped))}]")
        self._marks = lazy(rf"\\(?:[{re.escape(syntax)}]|u0000|uffff|k[0-9]+;)|\.\[\]|[\[\]]")

    def add(self, text: str) -> str:
        return self._special.sub(lambda found: self._escaped[found[0]], text)

    def remove(self, stream: str, long: LongBlanks | None) -> str:
        """The text of a stream: without escapes, the brackets of blanks and the added periods."""
        take = (long or LongBlanks()).take
        return self._marks.sub(lambda found: self._plain.get(found[0]) or take(found[0]), stream)


_TEXT, _HTML = _Escapes(_TEXT_SYNTAX), _Escapes(_HTML_SYNTAX)


def deformat(text: str, format: str, long: LongBlanks | None = None) -> str:
    return "".join(deformat_parts([text], format, long))


def reformat(stream: str, format: str, long: LongBlanks | None = None) -> str:
    return _escapes(format).remove(stream, long)


def deformat_parts(parts: Iterable[str], format: str, long: LongBlanks | None = None) -> Iterator[str]:
    """The stream of a text that may be cut anywhere."""
    return _html(parts, long) if _escapes(format) is _HTML else _text(parts, long, by_line=format == "line")


def reformat_parts(parts: Iterable[str], format: str, long: LongBlanks | None = None) -> Iterator[str]:
    """The text of a stream that may be cut anywhere."""
    escapes, held = _escapes(format), ""
    for part in parts:
        stream = held + part
        # An escape or an added period may go on in the next part.
        end = len(stream.rstrip("\\.[ufk0123456789"))
        yield escapes.remove(stream[:end], long)
        held = stream[end:]
    yield escapes.remove(held, long)


def _escapes(format: str) -> _Escapes:
    if format not in FORMATS:
        raise InputError(f"there is no text format {format!r}; the formats are {', '.join(FORMATS)}")
    return _HTML if format.startswith("html") else _TEXT


def _blank(text: str, escapes: _Escapes, long: LongBlanks | None) -> str:
    if long and len(text) > _LONGEST_BLANK:
        return f"[{long.keep(text)}]"
    return text if text in ("", " ") else f"[{escapes.add(text)}]"


# Plain text

_TEXT_TOKEN = lazy(f"(?! [^{_TEXT_SPACES}])([{_TEXT_SPACES}]+)|[{re.escape(_TEXT_SYNTAX)}]")
_WIDE_SPACES = (
    "\v\f\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2008\u2009\u200a\u2028\u2029\u205f\u3000"
)
_LINE_END = lazy(rf"(?<![ {_WIDE_SPACES}])[ {_WIDE_SPACES}]*\[\n")


def _text(parts: Iterable[str], long: LongBlanks | None, by_line: bool) -> Iterator[str]:
    period = "[]" if by_line else ".[]"

    def token(found: re.Match[str]) -> str:
        if not (spaces := found[1]):
            return f"\\{found[0]}"
        return period * ("\n\n" in spaces or "\r\n\r\n" in spaces) + _blank(spaces, _TEXT, long)

    def finished(stream: str) -> str:
        return _LINE_END.sub("[][\n", stream) if by_line else stream

    held: list[str] = []
    for part in parts:
        if words := part.rstrip(_TEXT_SPACES + _WIDE_SPACES):
            yield finished(_TEXT_TOKEN.sub(token, "".join(held) + words))
            held.clear()
        held.append(part[len(words) :])
    rest = "".join(held)
    words = rest.rstrip(_TEXT_SPACES)
    yield finished(_TEXT_TOKEN.sub(token, words) + period + _blank(rest[len(words) :], _TEXT, long))


# HTML

_ATTRIBUTES = "(?: [^>]*)?>"
_COMMENT = r"(?P<opens><!--|\{\{)"
_BLOCKS = "br|hr|p|li|ul|ol|tr|td|th|title|div|option|h[1-6]"
_TAGS = (
    rf"<(?P<element>script|style|apertium-notrans){_ATTRIBUTES}|(?P<block></?(?:{_BLOCKS}){_ATTRIBUTES})"
    r"|<[/!?]?[a-z][^>]*>"
)
_IN_WORD = r"[^ \n\t\r~\0\uffff<>&;{}]"
# One space between two words stays as it is, so it is no token.
_UNTAGGED = (
    r"&(?:[a-z]+|#x[0-9a-f]{1,4}|#[0-9]{1,8});|[<>]"
    rf"|(?!(?<={_IN_WORD}) {_IN_WORD})[ \n\t\r~\0\uffff]+"
)
# What is looked for inside each thing that is not translated. A script's comment may hide an end tag.
_INSIDE = {
    "<!--": "-->",
    "{{": r"\}\}",
    "script": f"{_COMMENT}|</script{_ATTRIBUTES}",
    "style": f"{_COMMENT}|</style{_ATTRIBUTES}",
    "apertium-notrans": f"{_COMMENT}|</apertium-notrans>",
}


@cache
def _html_token(inside: str | None, has_tags: bool) -> re.Pattern[str]:
    """Where no `>` follows, no tag is looked for: each `<` would start a search to the end."""
    if inside is None:
        pattern = f"{_COMMENT}|{_TAGS}|{_UNTAGGED}" if has_tags else f"{_COMMENT}|{_UNTAGGED}"
    else:
        pattern = _INSIDE[inside] if has_tags or inside in ("<!--", "{{") else _COMMENT
    return re.compile(pattern, re.I | re.A)


@cache
def _letters() -> dict[str, str]:
    """The entities that are read as parts of words: Latin-1's letters, Esperanto's, and a few signs."""
    from html.entities import codepoint2name

    letters = {"&rsquo;": "'", "&#39;": "'"} | {f"&#{ord(char)};": char for char in "ĈĉĜĝĤĥĴĵŜŝŬŭ"}
    for code in {*range(0xC0, 0x100), *b"\xab\xb7\xbb"} - {0xD7, 0xF7}:
        for name in (codepoint2name[code], f"#{code}", f"#x{code:x}", f"#x{code:X}"):
            letters[f"&{name};"] = chr(code)
    return letters


def _html(parts: Iterable[str], long: LongBlanks | None) -> Iterator[str]:
    inside: list[str] = []
    blank: list[str] = []
    stream: list[str] = []
    ends_sentence = False

    def add_words(text: str) -> None:
        nonlocal ends_sentence
        stream.extend((".[]" * ends_sentence, _blank("".join(blank), _HTML, long), _HTML.add(text)))
        blank.clear()
        ends_sentence = False

    for text in _whole_tags(parts):
        position, has_tags = 0, ">" in text
        while position < len(text):
            found = _html_token(inside[-1] if inside else None, has_tags).search(text, position)
            if before := text[position : found.start() if found else None]:
                (blank.append if inside else add_words)(before)
            if not found:
                break
            token, position = found[0], found.end()
            if token[0] == "&" and token in _letters():
                add_words(_letters()[token])
                continue
            blank.append(token)
            if found.lastgroup == "block":
                ends_sentence = True
            elif found.lastgroup:
                inside.append(found[found.lastgroup].lower())
            elif inside:
                inside.pop()
        yield "".join(stream)
        stream.clear()
    yield ".[]" + _blank("".join(blank), _HTML, long)


def _whole_tags(parts: Iterable[str]) -> Iterator[str]:
    """The same text, cut only outside tags and entities. A part either ends with `>` or has none."""
    held: list[str] = []
    in_tag = False
    for part in parts:
        if end := part.rfind(">") + 1:
            yield "".join(held) + part[:end]
            held, in_tag, part = [], False, part[end:]
        in_tag = in_tag or "<" in part
        if not in_tag and (end := part.rfind(" ") + 1):
            yield "".join(held) + part[:end]
            held, part = [], part[end:]
        held.append(part)
    yield "".join(held)
