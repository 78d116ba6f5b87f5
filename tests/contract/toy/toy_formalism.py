"""A whole formalism, from outside the package. Each line `old -> new` of a rule file replaces a word."""

import re
from pathlib import Path

from xfer import Result, RuleError
from xfer.formalisms.base import Compiled, Formalism
from xfer.formalisms.options import SWITCH, Option
from xfer.terms.prolog import from_prolog, quote
from xfer.text.decoding import decode


class Toy(Formalism):
    name = "toy"
    summary = "word for word replacement"
    runtime = str(Path(__file__).with_name("toy.pl"))
    options = (Option("shout", SWITCH, False, "write the output in capitals"),)
    reads = writes = ("words",)

    def recognises(self, data):
        return data.startswith(b"#toy\n")

    def compile(self, prolog, sources, limits):
        text, clauses = sources.text(sources.entry), []
        for line in re.finditer(r"(?m)^[^#\n].*", text):
            if not (rule := re.fullmatch(r"(\w+) -> (\w+)", line[0])):
                raise RuleError.at("expected old -> new", sources.entry, text, line.start())
            clauses.append(f"word({quote(rule[1])}, {len(clauses) + 1}, {quote(rule[2])}).\n")
        return Compiled("", len(clauses), ":- dynamic(word/3).\n" + "".join(clauses))

    def run(self, prolog, stages, job, limits):
        words, answers = decode(job.input).split(), []
        for stage in stages:
            name, applied = stage.ruleset.name, set()
            for place, word in enumerate(words):
                reply = prolog.call(f"toy:replace({stage.ruleset.key},{list(stage.disabled)})", word)
                for _, number, new in reply.records:
                    words[place] = from_prolog(new)
                    applied.add(int(number))
                    stage.record({"ruleset": name, "rule": int(number), "outcome": "applied", "before": word})
            words = [word.upper() for word in words] if stage.option("shout") else words
            answers += [
                {"ruleset": name, "rule": number, "applied": number in applied, "message": "see the trace"}
                for number in stage.why
            ]
        return Result(format="words", output=" ".join(words) + "\n", why=answers or None)


FORMALISM = Toy()
