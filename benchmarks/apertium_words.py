"""Make up words that fit the patterns of an Apertium transfer file, so that a comparison reaches every rule.

The file is read with the standard library alone, so a fault in xfer's reader cannot hide a rule from the comparison.
"""

from __future__ import annotations

import random
import re
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

BLANKS = [" "] * 12 + ["", "  ", " [<b>]", "[<i>] ", " - "]


class Words:
    """Seeded input for one rule file. With `bilingual`, each word has a translation, as `-b` expects."""

    def __init__(self, path: Path, bilingual: bool) -> None:
        root = ElementTree.parse(path).getroot()
        self.stage, self.bilingual, self.chance = root.tag, bilingual, random.Random(0)
        self.lemmas: list[str] = []
        self.choices: list[list[str]] = []
        self.size = 1
        self.rules = list(root.iter("rule"))
        self.categories = {each.get("n"): each.findall("cat-item") for each in root.iter("def-cat")}
        self.macros = {each.get("n"): each for each in root.iter("def-macro")}
        self.attributes = {
            each.get("n"): _values(each, "attr-item", "tags") for each in root.iter("def-attr")
        }
        self.lists = {each.get("n"): _values(each, "list-item", "v") for each in root.iter("def-list")}

    def phrases(self, number: int, count: int) -> list[str]:
        """Phrases that match rule `number`, counted from 1. What its pattern leaves open comes from its action."""
        rule = self.rules[number - 1]
        action = self._with_macros(rule)
        texts = [each.get("v", "") for each in action if each.tag == "lit"]
        texts += [text for each in action if each.tag == "list" for text in self.lists.get(each.get("n"), [])]
        self.lemmas = [text for text in texts if re.fullmatch(r"\w[\w' -]*", text)] or ["word"]
        parts = sorted({each.get("part", "") for each in action if each.tag == "clip"})
        self.choices = [self.attributes[part] for part in parts if self.attributes.get(part)] or [["x"]]
        self.size = max([1, *(int(each.get("pos") or 0) for each in rule.iter())])
        pattern = [self.categories[item.get("n")] for item in rule.iter("pattern-item")]
        return [self._phrase(pattern) for _ in range(count)]

    def _with_macros(self, rule: Element) -> list[Element]:
        """The elements of a rule, and of every macro that it can reach."""
        elements, macros = list(rule.iter()), dict(self.macros)
        for element in elements:
            if element.tag == "call-macro" and element.get("n") in macros:
                elements.extend(macros.pop(element.get("n")).iter())
        return elements

    def _phrase(self, pattern: list[list[Element]]) -> str:
        first, *rest = (self._unit(self.chance.choice(items)) for items in pattern)
        return first + "".join(self.chance.choice(BLANKS) + unit for unit in rest)

    def _unit(self, item: Element) -> str:
        lemma = self._lemma(item.get("lemma" if item.get("tags") else "name"))
        tags = "*" if self.stage == "postchunk" else item.get("tags", "")
        source = lemma + self._tags(tags)
        if self.stage != "transfer":
            inside = (f"{self._bound()}^{self._inner_word()}$" for _ in range(self._chunk_size()))
            return f"^{source}{{{self.chance.choice(BLANKS).join(inside)}}}$"
        if self.bilingual:
            queue = self.chance.choice(["", "", "", "", "# up"])
            source += "/" + self.chance.choice([source, self._lemma(None) + queue + self._tags(tags)])
            if self.chance.random() < 0.2:  # The antecedent, as apertium-anaphora adds it.
                source += "/" + self._lemma(None) + self._tags("*")
        return f"{self._bound()}^{source}$"

    def _chunk_size(self) -> int:
        return self.size + self.chance.randrange(2)

    def _inner_word(self) -> str:
        return self._lemma(None) + self._tags("*") + self.chance.choice(["", "<1>", "<2>", "<2><3>"])

    def _bound(self) -> str:
        return f"[[t:b:{self.chance.randrange(9)}]]" if self.chance.random() < 0.1 else ""

    def _lemma(self, pattern: str | None) -> str:
        def filled(match: re.Match[str]) -> str:
            if match[0] == "*":
                return self.chance.choice([*self.lemmas, "thing"])
            return match[0] if match[0].startswith("\\") else "\\" + match[0]

        lemma = re.sub(r"\\.|[*^$/<>\[\]{}]", filled, pattern or "*")
        return self.chance.choice([lemma, lemma, lemma, lemma.capitalize(), lemma.upper()])

    def _tags(self, pattern: str) -> str:
        tags = []
        for tag in _split(pattern):
            if tag != "*":
                tags.append(tag)
                continue
            for values in self.chance.sample(self.choices, min(len(self.choices), self.chance.randint(1, 4))):
                tags += _split(self.chance.choice(values))
        return "".join(f"<{tag}>" for tag in tags)


def _values(parent: Element, child: str, attribute: str) -> list[str]:
    return [value for each in parent.iter(child) if (value := each.get(attribute))]


def _split(tags: str) -> list[str]:
    return re.findall(r"(?:\\.|[^.\\])+", tags)
