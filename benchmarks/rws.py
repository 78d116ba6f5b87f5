"""One RWS utterance under a large rule set, against a small one."""

from functools import partial

from measure import heading, main, row, side_by_side

import xfer

MAIN = '(rws:defrwschema2 main t t "on <> :main rewrite input with :phase :words by :loop :recursive end")\n'
WORD = (
    '(rws:defrwschema2 w{0} t t "on <reln> 語-{0} in :phase :words\n'
    'in= [[reln 語-{0}] ?rest] out= [[reln wort-{0}] ?rest] end")\n'
)


def rule_count():
    heading("RWS: 10,000 rules against 100")
    utterance = "[]"
    for number in range(20):
        utterance = f"[[reln 語-{number}] [agen [[label *speaker*]]] [obje {utterance}]]"
    actions = [
        partial(xfer.transfer, xfer.loads(MAIN + "".join(map(WORD.format, range(count - 1)))), utterance)
        for count in (10_000, 100)
    ]
    assert all(action().output.count("WORT-") == 20 for action in actions)
    row("an utterance of 20 words", *side_by_side(*actions, repeat=30))


if __name__ == "__main__":
    main(rule_count)
