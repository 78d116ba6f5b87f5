"""Draws `docs/readings.svg`: time against readings, packed and one reading at a time."""

import itertools
import math
import sys

from measure import HEADER, seconds, side_by_side

import xfer

WORDS = 40
WIDTH, HEIGHT, LEFT, TOP = 520, 250, 70, 20


def times(choices):
    """Seconds for a sentence in which so many words have two senses; unpacked only while that is bearable."""
    rules = xfer.loads(
        HEADER
        + "".join(f"PRED(%X, w{n}_{s}) ==> PRED(%X, m{n}_{s}).\n" for n in range(WORDS) for s in (1, 2))
    )
    plain = [f"PRED(var({n}),w{n}_1)" for n in range(choices, WORDS)]
    space = [{"alternatives": [f"c{n}_1", f"c{n}_2"], "context": "1"} for n in range(choices)]
    facts = plain + [
        {"context": f"c{n}_{s}", "fact": f"PRED(var({n}),w{n}_{s})"} for n in range(choices) for s in (1, 2)
    ]
    (packed,) = side_by_side(lambda: xfer.transfer(rules, facts=facts, choices=space), repeat=10)
    if choices > 12:
        return packed, None
    senses = itertools.product((1, 2), repeat=choices)
    readings = [plain + [f"PRED(var({n}),w{n}_{s})" for n, s in enumerate(each)] for each in senses]
    outputs = set()

    def one_by_one():
        outputs.update(
            frozenset(each["fact"] for each in xfer.transfer(rules, facts=r).facts) for r in readings
        )

    (unpacked,) = side_by_side(one_by_one, rounds=1)
    together = xfer.transfer(rules, facts=facts, choices=space, readings=2**choices).readings
    assert set(map(frozenset, together)) == outputs
    return packed, unpacked


def point(choices, taken):
    return LEFT + WIDTH * choices / WORDS, TOP + HEIGHT * (1 - math.log10(taken)) / 5


def text(x, y, words, anchor="middle", colour="#333"):
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def main(path):
    measured = {choices: times(choices) for choices in (0, 2, 4, 6, 8, 10, 12, 20, 30, 40)}
    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for power in range(-4, 2):
        x, y = point(0, 10**power)
        parts.append(
            f'<path d="M{x:.0f} {y:.0f}h{WIDTH}" stroke="#ddd"/>'
            + text(x - 8, y + 4, seconds(10**power).replace(".00", ""), "end")
        )
    for choices, label in zip(
        range(0, 41, 10), ("1", "a thousand", "a million", "a billion", "a trillion"), strict=True
    ):
        parts.append(text(point(choices, 1)[0], TOP + HEIGHT + 20, label))
    parts.append(text(LEFT + WIDTH / 2, TOP + HEIGHT + 42, f"readings of a {WORDS}-word sentence"))
    for index, (name, colour) in enumerate((("packed", "#1f6fb2"), ("one reading at a time", "#c4501b"))):
        points = [point(choices, pair[index]) for choices, pair in measured.items() if pair[index]]
        line = " ".join(f"{x:.0f},{y:.0f}" for x, y in points)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2.5"/>')
        parts.append(text(points[-1][0], points[-1][1] - 10, name, colour=colour))
    with open(path, "w", encoding="utf-8") as file:
        file.write(
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 325" width="640" font-family="sans-serif" font-size="13">\n'
        )
        file.write("\n".join(parts) + "\n</svg>\n")


if __name__ == "__main__":
    main(sys.argv[1])
