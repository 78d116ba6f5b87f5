"""How time and memory grow with awkward inputs. Ten times the size should cost at most 15 times as much.

A shape is a function from a size to the arguments of `xfer run`. Name shapes on the command line to run only those.
"""

import itertools
import sys

from measure import HEADER, XFER, children_cpu, heading, megabytes, peak_memory, row, run, side_by_side, write

import logos


def prs(rules, name, text):
    return ["-r", write("growth.prs", HEADER + rules), write(name, text)]


def wide_choice(size):
    lines = [f"choice([{','.join(f'A{n}' for n in range(size))}],1)"]
    lines += [f"cf(A{n},w({n}))" for n in range(size)]
    return prs("w(%N) ==> v(%N).", f"wide{size}.facts", "\n".join(lines))


def nested_choices(size):
    lines = [f"choice([A{n},B{n}],{f'A{n - 1}' if n else 1})" for n in range(size)]
    lines += [f"cf(B{n},w({n}))" for n in range(size)]
    return prs("w(%N) ==> v(%N).", f"nested{size}.facts", "\n".join(lines))


def one_fact_under_many_choices(size):
    lines = [f"choice([A{n},B{n}],1)" for n in range(size)] + [f"cf(A{n},w)" for n in range(size)]
    return prs("w ==> v.", f"shared{size}.facts", "\n".join(lines))


def neighbour_stop(size):
    rule = "+next(%A,%B), +lemma(%A,x), +lemma(%B,x) ==> stop."
    return prs(rule, f"words{size}.txt", " ".join(["^w<n>/x<n>/y<n>$"] * size) + "\n")


def iterator_building_a_list(size):
    lines = ["bag([])", *(f"item({n})" for n in range(size))]
    return prs("item(%I) ** [ bag(%Rest) ==> bag([%I | %Rest]) ].", f"bag{size}.facts", "\n".join(lines))


def iterator_linking_items(size):
    lines = ["last(start,s)", *(f"item({n})" for n in range(size))]
    rule = "item(%I) ** [ last(%Before,s) ==> last(%I,s), next(%Before,%I) ]."
    return prs(rule, f"links{size}.facts", "\n".join(lines))


def sentrans_rule_set(size):
    rules = "".join(f"\\ru w{n} > v{n}\n" for n in range(size))
    text = "".join(f"\\a < N w{n * size // 10} >\n\n" for n in range(10))
    return [
        "-r",
        write(f"set{size}.sentrans", f"\\ruleset\n{rules}\\endruleset\n"),
        write(f"set{size}.ana", text),
    ]


def logos_sentence(size):
    """The words of the first test sentences, in one sentence."""
    sentences = [each.splitlines() for each in logos.inputs()[:100]]
    words = [word for each in sentences for word in each[1:-1]][:200]
    lines = [sentences[0][0], *itertools.islice(itertools.cycle(words), size), sentences[0][-1]]
    return ["-r", logos.GRAMMAR, write(f"sentence{size}.txt", "\n".join(lines) + "\n")]


SHAPES = {
    iterator_building_a_list: 2000,
    iterator_linking_items: 2000,
    wide_choice: 500,
    nested_choices: 200,
    one_fact_under_many_choices: 800,
    neighbour_stop: 100,
    sentrans_rule_set: 300,
    logos_sentence: 200,
}


def compare(shape, size):
    # Where compiling is the point, a cache that cannot be written makes every run compile.
    start = ["env", "XFER_CACHE=/dev/null/cache"] if shape is sentrans_rule_set else []
    large, small = ([*start, XFER, "run", *shape(each)] for each in (10 * size, size))
    name = f"{shape.__name__.replace('_', ' ')}, {10 * size:,} against {size:,}"
    row(
        f"{name}: time", *side_by_side(lambda: run(*large), lambda: run(*small), rounds=1, clock=children_cpu)
    )
    row(f"{name}: memory", peak_memory(*large), peak_memory(*small), unit=megabytes)


if __name__ == "__main__":
    heading("Growth")
    for each_shape, its_size in SHAPES.items():
        if each_shape.__name__ in sys.argv[1:] or not sys.argv[1:]:
            compare(each_shape, its_size)
