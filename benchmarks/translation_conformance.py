"""Compare `xfer translate` with `apertium`, byte for byte, on every installed mode.

The text is WordNet's example sentences, which Apertium translates to reach other source languages. A language
that it cannot reach gets words from the pair's own analyser. Each mode translates the text as a whole and as
HTML, and then some of its sentences one at a time, through programs that stay alive as in the server.
Prints a Markdown table, and each first difference on standard error. Exits with 1 if a mode differs.
"""

from __future__ import annotations

import argparse
import contextlib
import html
import os
import random
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from apertium_conformance import MODES, XFER, Unusable, english, languages

from xfer.engine.local import LocalEngine
from xfer.errors import XferError
from xfer.limits import Limits
from xfer.pipelines import catalog
from xfer.pipelines.definition import Request
from xfer.pipelines.translator import Translator

SYNTAX = "\nA [b] ^c$ d/e \\f @g <h> {i} ~j *k #l 1.5\r\n\r\n\tm\n"


def installed() -> list[str]:
    return sorted(path.stem for path in MODES.glob("*.mode"))


def apertium(mode: str, text: str, *flags: str) -> bytes:
    done = subprocess.run(["apertium", *flags, mode], input=text.encode(), capture_output=True)
    if done.returncode or not done.stdout.strip():
        raise Unusable(" ".join(done.stderr.decode(errors="replace").split())[-150:] or "it writes nothing")
    return done.stdout


@cache
def texts(words: int) -> dict[str, str]:
    return {"eng": english(words)}


def source_text(mode: str, words: int) -> str:
    known, language = texts(words), languages(mode)[0]
    for step in route(language):
        source, target = languages(step)
        if target not in known:
            with contextlib.suppress(Unusable, KeyError):
                known[target] = apertium(step, known[source], "-u").decode(errors="replace")
    return known.get(language) or dictionary_words(mode, words) or known["eng"]


def route(language: str) -> list[str]:
    """The fewest modes that lead from English to a language, or none."""
    pairs = [mode for mode in installed() if re.fullmatch(r"[a-z]{2,3}-[a-z]{2,3}", mode)]
    routes: list[tuple[str, list[str]]] = [("eng", [])]
    for reached, steps in routes:
        for mode in sorted(pairs, key=lambda mode: "spa" not in mode):
            source, target = languages(mode)
            if source == reached and target not in dict(routes):
                routes.append((target, [*steps, mode]))
    return dict(routes).get(language, [])


def dictionary_words(mode: str, words: int) -> str:
    """Lines of eight words, each from a seeded walk through the largest section of the mode's analyser."""
    found = re.search(r"[^\s']+automorf\.bin", (MODES / f"{mode}.mode").read_text("utf-8"))
    if not found:
        return ""
    printed = subprocess.run(["lt-print", found[0]], capture_output=True).stdout.decode(errors="replace")
    arcs = defaultdict(list)
    for line in max(printed.split("\n--\n"), key=len).split("\n"):
        if len(fields := line.split("\t")) >= 4:
            arcs[fields[0]].append((fields[1], "" if fields[2] == "ε" else fields[2]))
    chance = random.Random(0)

    def word() -> str:
        state, letters = "0", ""
        for _ in range(40):
            if arcs[state]:
                state, letter = chance.choice(arcs[state])
                letters += letter
        return letters

    return "".join(" ".join(word() for _ in range(8)).capitalize() + ".\n" for _ in range(words // 8))


def comparisons(mode: str, text: str, alone: int) -> Iterator[tuple[str, bytes, bytes]]:
    """What was translated, Apertium's output, and xfer's output or error."""
    lines = text.splitlines()
    marked = (re.sub(r" (\w{5,}) ", r" <b>\1</b> ", html.escape(line, False)) for line in lines[:50])
    page = "".join(f"<p>{line}</p>\n" for line in marked)
    for name, given, flags in (("text", text + SYNTAX, ()), ("HTML", page, ("-u", "-f", "html"))):
        expected = apertium(mode, given, *flags)
        done = subprocess.run([XFER, "translate", *flags, mode], input=given.encode(), capture_output=True)
        yield name, expected, done.stderr if done.returncode else done.stdout
    with Translator(LocalEngine(Limits())) as translator:
        for line in lines[:alone]:
            try:
                actual = translator.translate(catalog.find(mode), Request(line)).text
            except XferError as error:
                actual = str(error)
            yield "sentences", apertium(mode, line), actual.encode()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modes", nargs="*", metavar="MODE", help="such as eng-spa (default: all installed)")
    parser.add_argument("--words", type=int, default=5000, help="of English (default: %(default)s)")
    parser.add_argument("--alone", type=int, default=10, help="sentences one by one (default: %(default)s)")
    parser.add_argument("--text", type=Path, help="a text in the source language, in place of WordNet's")
    args = parser.parse_args()
    os.environ["APERTIUM_TRANSFUSE"] = "no"
    failed = compared = 0
    print("| Mode | Source words | Result |\n|---|--:|---|")
    for mode in args.modes or installed():
        text = args.text.read_text("utf-8") if args.text else source_text(mode, args.words)
        unlike: list[str] = []
        try:
            for name, expected, actual in comparisons(mode, text, args.alone):
                if expected != actual and name not in unlike:
                    unlike.append(name)
                    at = len(os.path.commonprefix([expected, actual]))
                    for who, output in (("Apertium", expected), ("xfer", actual)):
                        shown = output[max(0, at - 80) : at + 200].decode(errors="replace")
                        print(f"{mode}, {name}, byte {at + 1}, {who}: {shown!r}", file=sys.stderr)
            result = "identical"
            compared += 1
        except Unusable as reason:
            result = f"Apertium fails: {reason}"
        failed += bool(unlike)
        result = f"differs: {', '.join(unlike)}" if unlike else result
        print(f"| {mode} | {len(text.split()):,} | {result} |", flush=True)
    return 1 if failed or not compared else 0


if __name__ == "__main__":
    sys.exit(main())
