"""A stage whose rules all need a tag that the text lacks is passed over."""

import random
import subprocess

import xfer

RULES = "/usr/share/apertium/apertium-eng-spa/apertium-eng-spa.eng-spa.genitive.t1x"
COMPILED = "/usr/share/apertium/apertium-eng-spa/eng-spa.genitive.bin"
WORDS = [
    "dog<n><sg>",
    "*Zq",
    "@a<n>",
    "take<vblex><inf># out",
    "a<n>+b<n>",
    "é<n>",
    "a/b<n>",
    "a\\/b",
    "<n>",
    "",
]
WORDS += ["{a}<n>", "a<n", "'<apos>", "'s<gen>"]
BLANKS = [" "] * 8 + ["", "\n", "  ", "[]", "[<b>]", "[^a$]", "\\^", "[[t:b:1]]", "/", "<", "}"]


def test_it_writes_what_apertium_writes():
    rules, pick = xfer.load(RULES), random.Random(1).choice
    assert [tag.strip("<>") for tag in rules.details["needs"]] == ["apos"]
    texts = [
        "".join(f"{pick(BLANKS)}^{pick(WORDS)}$" for _ in range(n % 5)) + pick(BLANKS[:14])
        for n in range(400)
    ]
    command = ["apertium-transfer", "-z", "-n", RULES, COMPILED]
    written = subprocess.check_output(command, input="\0".join(texts), encoding="utf-8").split("\0")
    assert [xfer.transfer(rules, text, options={"bilingual": False}).output for text in texts] == written[
        :400
    ]
