"""Words, and a way to run a few TRAN rules on them."""

import json

import xfer
from logos_samples import BOS, STOP, word

DET, ADJ, ADVERB = word("der", 14, 5, 50, 101), word("alte", 4, 13, 80, 100), word("oft", 3, 4, 20)
NOUN, PLURAL = word("Bär", 1, 5, 91, 501, 8), word("Äpfel", 1, 3, 21, 722, 12)
VERB, PRONOUN, COMMA = word("sieht", 2, 3, 63, 302, 3), word("der", 18, 1, 20), word(",", 20, 8, 0, 888)
FIRST_NEW_ROW = 24
"""In a sentence of one word: after BOS, the word, the stop, and twenty rows kept for insertions."""

RELATIVE = [
    "(1 -1 -1) (18 -1 -1) | -67 1 -82 -81 6 900 1 140 20 851 1 -20 0",
    "(2 -1 3) (20 888 -1) | -46 -82 0 889 0 -67 2 -82 20 10 1 -20 0",
]


class Run:
    """Each rule is `pattern | actions`, and later ones come first. BOS is word 1."""

    def __init__(self, rules, *words, stage="tran1", more="", **fields):
        texts = [f"{each.count('('):02} rule\n{each.replace('|', chr(10))} 999\n" for each in rules]
        self.rules = xfer.loads(f"stage {stage} as written\n{''.join(texts)}{more}\n")
        self.result = xfer.transfer(
            self.rules, BOS + "".join(words) + STOP, to_format="json", options={"scons": 1}, **fields
        )
        self.line, self.stage = json.loads(self.result.text()), stage
        self.opadr = self.line["opadr"][1:-1]
        self.fired = self.line["passes"][stage]["rules"]
        self.sworks = self.line["passes"][stage].get("sworks", [])[1:-1]
        self.warnings = [each["message"] for each in self.line.get("warnings", [])]
        self.reported = [each.message for each in self.rules.warnings]

    def scons(self, row, *numbers):
        values = self.line["scons"][self.stage][row - 1] + [0] * 150
        return [values[number - 1] for number in numbers]
