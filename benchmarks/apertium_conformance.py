"""Compare `xfer compat` with Apertium, byte for byte, on every transfer stage of installed language pairs.

The text is WordNet's example sentences. Apertium translates them to reach other source languages.
Prints a Markdown table, and the first difference of each stage on standard error. Exits with 1 if one differs.
"""

from __future__ import annotations

import argparse
import hashlib
import os
import random
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest
from pathlib import Path

MODES = Path("/usr/share/apertium/modes")
WORDNET = Path("/usr/share/wordnet")
XFER = str(Path(sys.executable).with_name("xfer"))
TRANSFER = ("apertium-transfer", "apertium-interchunk", "apertium-postchunk")

# Older pairs name their languages with two letters.
CODES = {
    "af": "afr", "bg": "bul", "br": "bre", "ca": "cat", "en": "eng", "eo": "epo", "es": "spa", "eu": "eus",
    "fr": "fra", "gl": "glg", "is": "isl", "it": "ita", "mk": "mkd", "nl": "nld", "oc": "oci", "pt": "por",
    "ro": "ron", "sv": "swe",
}  # fmt: skip

Command = list[str]


class Unusable(Exception):
    """Apertium cannot supply the reference for a mode."""


@dataclass(frozen=True)
class Stage:
    """One transfer program of a mode, with what it was given and what it wrote."""

    command: Command
    input: bytes
    expected: bytes

    @property
    def rules(self) -> str:
        return next(word for word in self.command[1:] if not word.startswith("-"))


class Reference:
    """Runs Apertium's own programs, and keeps their output in `cache`."""

    def __init__(self, cache: Path, modes: Path = MODES) -> None:
        self.cache, self.modes = cache, modes
        cache.mkdir(parents=True, exist_ok=True)

    def stages(self, mode: str, text: str, marked: bool = False) -> Iterator[Stage]:
        """With `marked`, the stream gets formatting and null flushes before the first transfer stage."""
        commands = self.pipeline(mode)
        places = [place for place, command in enumerate(commands) if command[0] in TRANSFER]
        if not places:
            raise Unusable("it has no transfer stage")
        stream = self.run([["apertium-destxt"], *commands[: places[0]]], text.encode())
        if b"^" not in stream:
            raise Unusable("no word reaches transfer")
        if marked:
            stream = mark(stream)
        for program, *arguments in commands[places[0] : places[-1] + 1]:
            command = [program, *(["-z"] if marked else []), *arguments]
            given, stream = stream, self.run([command], stream)
            if program in TRANSFER:
                yield Stage(command, given, stream)

    def source_text(self, mode: str, words: int) -> str:
        """Text in a mode's source language, from `words` words of English."""
        text = english(words)
        for step in self.route(languages(mode)[0]):
            # Going through `stages` shares the cache with the sweep of that mode.
            *_, last = self.stages(step, text)
            commands = self.pipeline(step)
            rest = commands[commands.index(last.command) + 1 :]
            translated = self.run([*rest, ["apertium-retxt"]], last.expected).decode(errors="replace")
            text = re.sub(r"[*#@]", "", translated)
        return text

    def route(self, language: str) -> list[str]:
        """The fewest modes that lead from English to a language."""
        routes: list[tuple[str, list[str]]] = [("eng", [])]
        for reached, route in routes:
            if reached == language:
                return route
            # Through Spanish where there is a choice, so that installing a pair changes few texts.
            for mode in sorted(self.installed(), key=lambda mode: "spa" not in languages(mode)):
                source, target = languages(mode)
                if source == reached and target not in dict(routes):
                    routes.append((target, [*route, mode]))
        raise Unusable(f"no installed pairs lead from English to {language}; pass --text")

    def installed(self) -> list[str]:
        """The modes with a transfer stage, less regional variants."""
        names = sorted(path.stem for path in self.modes.glob("*.mode"))
        plain = [name for name in names if re.fullmatch(r"[a-z]{2,3}-[a-z]{2,3}", name)]
        return [name for name in plain if any(command[0] in TRANSFER for command in self.pipeline(name))]

    def pipeline(self, mode: str) -> list[Command]:
        try:
            script = (self.modes / f"{mode}.mode").read_text("utf-8")
        except OSError as fault:
            raise Unusable(str(fault)) from None
        lexer = shlex.shlex(script.replace("$1", "-g").replace("$2", ""), posix=True, punctuation_chars="|")
        lexer.whitespace_split = True
        return [list(words) for is_pipe, words in groupby(lexer, "|".__eq__) if not is_pipe]

    def run(self, commands: Sequence[Command], data: bytes) -> bytes:
        words = [word for command in commands for word in command]
        versions = [os.stat(word).st_mtime_ns for word in words if os.path.isfile(word)]
        kept = self.cache / hashlib.sha256(repr((commands, versions)).encode() + data).hexdigest()
        if kept.exists():
            return kept.read_bytes()
        for command in commands:
            data = run(command, data)
        draft = kept.with_suffix(f".{os.getpid()}")
        draft.write_bytes(data)
        draft.replace(kept)
        return data


def run(command: Command, data: bytes) -> bytes:
    """What one of Apertium's programs writes."""
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, env=os.environ | {"LC_ALL": "C.UTF-8"}
        )
    except OSError as fault:
        raise Unusable(str(fault)) from None
    if done.returncode:
        raise Unusable(f"{command[0]} exits with {done.returncode}: {_tail(done.stderr)}")
    return done.stdout


def languages(mode: str) -> list[str]:
    codes = [part.partition("_")[0] for part in mode.split("-")]
    return [CODES.get(code, code) for code in codes[:2]]


def english(words: int) -> str:
    """WordNet's example sentences in a fixed random order, one a line, until there are `words` words."""
    examples = [
        example.strip()
        for part in ("noun", "verb", "adj", "adv")
        for line in (WORDNET / f"data.{part}").read_text("utf-8").splitlines()
        for example in re.findall(r'"([^"]+)"', line.partition(" | ")[2])
        if example.strip()
    ]
    random.Random(0).shuffle(examples)
    lines = []
    for number, example in enumerate(examples):
        if words <= 0:
            break
        words -= len(example.split())
        # WordNet has few capitals, and rules spend much of their effort on case.
        cased = example.upper() if number % 50 == 49 else example[0].upper() + example[1:]
        lines.append(cased + ("\n" if cased[-1] in ".?!" else ".\n"))
    return "".join(lines)


def mark(stream: bytes) -> bytes:
    """A stream with seeded superblanks, word-bound blanks, doubled spaces and null flushes."""
    chance = random.Random(0)

    def marked(match: re.Match[bytes]) -> bytes:
        piece, roll = match[0], chance.random()
        if piece.startswith(b"^") and roll < 0.15:
            return b"[[t:i:%d]]" % chance.randrange(100) + piece
        if piece == b" " and roll < 0.15:
            return chance.choice([b"  ", b" [<br\\/>]", b"[<b>] ", b"[\\[\\^\\]]"])
        if piece.endswith(b"\n]") and roll < 0.3:
            return piece + b"\0"
        return piece

    return re.sub(rb"(?s)\\.|\^(?:\\.|[^\\$])*\$|\[(?:\\.|[^\\\]])*\]| ", marked, stream)


def difference(stage: Stage) -> str | None:
    """How xfer, given the original's arguments and input, departs from its output."""
    done = subprocess.run([XFER, "compat", *stage.command], input=stage.input, capture_output=True)
    if done.returncode:
        return f"xfer exits with {done.returncode}: {_tail(done.stderr)}"
    if done.stdout == stage.expected:
        return None
    pairs = zip_longest(stage.expected.splitlines(True), done.stdout.splitlines(True), fillvalue=b"")
    unlike = [(number, *pair) for number, pair in enumerate(pairs) if pair[0] != pair[1]]
    number, expected, actual = unlike[0]
    column = len(os.path.commonprefix([expected, actual]))
    shown = slice(max(0, column - 120), column + 120)
    given = b"".join(stage.input.splitlines()[number : number + 1])
    return (
        f"{len(unlike)} lines differ, first line {number + 1} at byte {column + 1}\n"
        f"  input:    {given.decode(errors='replace')!r}\n"
        f"  Apertium: {expected[shown].decode(errors='replace')!r}\n"
        f"  xfer:     {actual[shown].decode(errors='replace')!r}"
    )


def _tail(output: bytes) -> str:
    return output.decode(errors="replace").strip()[-400:]


def main() -> int:
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modes", nargs="*", metavar="MODE", help="such as eng-spa (default: all installed)")
    parser.add_argument("--words", type=int, default=20_000, help="of English (default: %(default)s)")
    parser.add_argument("--text", type=Path, help="a text in the source language, in place of WordNet's")
    parser.add_argument("--marked", action="store_true", help="add formatting and null flushes, and pass -z")
    parser.add_argument("--folder", type=Path, default=MODES, help="of mode files (default: %(default)s)")
    parser.add_argument("--cache", type=Path, default=home / "xfer-conformance", help="for Apertium's output")
    parser.add_argument("--prepare", action="store_true", help="fill the cache and compare nothing")
    args = parser.parse_args()
    reference = Reference(args.cache, args.folder)
    failed = compared = 0
    print("| Mode | Source words | Stages | Bytes compared | Result |\n|---|--:|--:|--:|---|")
    for mode in args.modes or reference.installed():
        try:
            text = args.text.read_text("utf-8") if args.text else reference.source_text(mode, args.words)
            stages = list(reference.stages(mode, text, args.marked))
        except Unusable as reason:
            print(f"| {mode} | | | | not compared: {' '.join(str(reason).split())} |", flush=True)
            failed += bool(args.modes)
            continue
        unlike = []
        for stage in [] if args.prepare else stages:
            if found := difference(stage):
                print(f"{shlex.join(stage.command)}\n  {found}", file=sys.stderr)
                unlike.append(Path(stage.rules).name)
        failed += len(unlike)
        compared += 1
        result = "prepared" if args.prepare else f"differs: {', '.join(unlike)}" if unlike else "identical"
        size = sum(len(stage.expected) for stage in stages)
        print(f"| {mode} | {len(text.split()):,} | {len(stages)} | {size:,} | {result} |", flush=True)
    return 1 if failed or not compared else 0


if __name__ == "__main__":
    sys.exit(main())
