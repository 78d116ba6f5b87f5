"""Packed transfer against a floor, a peer and its own unpacked run. Each pair's answers are checked first."""

import json
import sys
import time
from collections import Counter

import measure
from measure import HEADER, ROOT, row, side_by_side, write

from data_sets import DATA

sys.path.insert(0, str(ROOT / "tests"))

import xfer  # noqa: E402
from oracle import fstructures  # noqa: E402
from xfer.terms import notation
from xfer.terms.prolog import to_prolog

S12 = DATA / "fstructures" / "liger" / "testdirS12.pl"
TOUCHING = """
    word(%A, %B) :: PRED(%X, %A) ==> PRED(%X, %B).
    +PRED(%X, %%), +NUM(%X, pl) ==> PLURAL(%X, +).
    NUM(%X, sg), +PERS(%X, 3) ==> NUM(%X, singular).
    PERS(%X, 3), -NUM(%X, pl) ==> PERS(%X, third).
    +ADJUNCT(%X, %S), in_set(%M, %S) ==> MOD(%X, %M).
    ADJUNCT(%%, %%) ==> 0.
    @word(pro, pronom).
"""


def rules(text):
    return xfer.loads(HEADER + text)


def words(count):
    return [f"PRED(var({n}),w{n})" for n in range(count)]


def lexicon(count):
    calls = "".join(f"@noun(w{n}, m{n}).\n" for n in range(count))
    return f"noun(%A, %B) :: PRED(%X, %A), +NTYPE(%X, %%) ==> PRED(%X, %B).\n{calls}"


def real_sentence():
    """The largest file without choices, and 200 rules of which 100 apply to it.

    A rule is (attribute, value, attribute to keep): it rewrites that value of a node that has the other.
    """
    for path in sorted(
        measure.need(DATA / "fstructures").rglob("*.pl"), key=lambda path: -path.stat().st_size
    ):
        text = path.read_text("utf-8")
        if "choice(" in text or "eq(var" in text or not text.startswith(("%", "fstructure")):
            continue
        facts = [
            notation.parse(each["fact"]) for each in xfer.transfer(rules(""), text, to_format="json").facts
        ]
        pairs = [fact for fact in facts if len(fact) == 3 and fact[0] not in ("lex_id", "in_set")]
        chosen = {}
        for name, node, value in pairs:
            others = [other[0] for other in pairs if other[1] == node and other[0] != name]
            if others and isinstance(value, str):
                chosen[name, value] = others[0]
        if len(chosen) >= 34:
            applying = [(n, v + "_" * step, keep) for step in range(3) for (n, v), keep in chosen.items()][
                :100
            ]
            return path, facts, [rule for n, v, k in applying for rule in ((n, v, k), (n, v + "_absent", k))]
    sys.exit("no f-structure is large enough")


def as_prs(table):
    show = notation.escape
    return "\n".join(
        f"{show(n)}(%X, {show(v)}), +{show(keep)}(%X, %%) ==> {show(n)}(%X, {show(v + '_')})."
        for n, v, keep in table
    )


def swipl_seconds(program, goal, repeat):
    """The processor time of one call of a goal in a warm, bare swipl: the median of seven rounds."""
    timed = f"findall(T, (between(1,7,_), call_time(forall(between(1,{repeat},_), {goal}), D), get_dict(cpu,D,T)), Ts)"
    return (
        float(
            measure.run(
                "swipl",
                "-O",
                "-g",
                f"{goal}, {timed}, msort(Ts,S), nth1(4,S,M), print(M)",
                "-t",
                "halt",
                program,
            )
        )
        / repeat
    )


def floor():
    path, _, table = real_sentence()
    text, compiled = path.read_text("utf-8"), rules(as_prs(table))
    assert len({event["rule"] for event in xfer.transfer(compiled, text, trace=True).trace}) == 100
    program = write(
        "floor.pl",
        f"copy(Text) :- open({to_prolog(str(path))}, read, In, [encoding(utf8)]), read(In, Term), close(In),\n"
        "    with_output_to(string(Text), (writeq(Term), write('.\\n'))).\n",
    )
    copied = measure.run(
        "swipl", "-g", "copy(T), set_stream(user_output, encoding(utf8)), write(T)", "-t", "halt", program
    )
    assert xfer.transfer(compiled, copied).output == xfer.transfer(compiled, text).output
    (ours,) = side_by_side(lambda: xfer.transfer(compiled, text), repeat=50)
    row(
        "A real f-structure through 200 rules, against `swipl` reading and writing it",
        ours,
        swipl_seconds(program, "copy(_)", 200),
    )


def chr_port():
    """Each predicate is a constraint, with modes and full optimisation. A token keeps the rules in order.

    Both sides read and write the facts as Prolog text.
    """
    _, facts, table = real_sentence()
    compiled, texts = rules(as_prs(table)), list(map(notation.show, facts))

    def constraint(name, *arguments):
        return f"{to_prolog('c_' + name)}({','.join(arguments)})"

    kinds = sorted({(fact[0], len(fact) - 1) for fact in facts})
    lines = [
        ":- encoding(utf8).\n:- use_module(library(chr)).\n:- chr_option(debug, off).\n:- chr_option(optimize, full).",
        f":- chr_constraint step(+), collect(?), out(+), {', '.join(constraint(n, *'+' * a) for n, a in kinds)}.",
    ]
    for number, (name, value, keep) in enumerate(table, 1):
        old, new = (constraint(name, "X", to_prolog(each)) for each in (value, value + "_"))
        lines.append(f"step({number}), {constraint(keep, 'X', '_')}#passive \\ {old}#passive <=> {new}.")
    lines.append("step(_) <=> true.")
    for name, arity in kinds:
        arguments = [f"A{n}" for n in range(arity)]
        fact = f"{to_prolog(name)}({','.join(arguments)})"
        lines.append(f"collect(L), {constraint(name, *arguments)}#passive <=> L = [{fact}|T], collect(T).")
    posts = ",".join(constraint(fact[0], *map(to_prolog, fact[1:])) for fact in facts)
    lines += [
        "collect(L) <=> L = [].",
        f"input({json.dumps(f'[{posts}]', ensure_ascii=False)}).",
        f"transfer(Text) :- input(Input), term_string(Facts, Input), maplist(call, Facts), numlist(1, {len(table)}, Steps),",
        "    maplist(step, Steps), collect(Found), sort(Found, Sorted),",
        "    with_output_to(string(Text), forall(member(F, Sorted), format('~k~n', [F]))).",
    ]
    program = write("port.pl", "\n".join(lines) + "\n")
    theirs = measure.run(
        "swipl", "-g", "transfer(T), set_stream(user_output, encoding(utf8)), write(T)", "-t", "halt", program
    )
    ours = xfer.transfer(compiled, facts=texts).facts
    assert sorted(map(notation.of_prolog, theirs.decode().splitlines())) == sorted(
        each["fact"] for each in ours
    )
    as_prolog = xfer.transfer(rules(""), facts=texts, to_format="xfr").output
    (time_ours,) = side_by_side(lambda: xfer.transfer(compiled, as_prolog), repeat=50)
    row(
        "The same rules and facts, against a port to CHR",
        time_ours,
        swipl_seconds(program, "\\+ \\+ transfer(_)", 50),
    )


def large_lexicon():
    facts = [*words(200), *(f"NTYPE(var({n}),common)" for n in range(200))]
    large, small = rules(lexicon(100_000)), rules(lexicon(1000))
    assert xfer.transfer(large, facts=facts).facts == xfer.transfer(small, facts=facts).facts
    times = side_by_side(
        *(lambda each=each: xfer.transfer(each, facts=facts) for each in (large, small)), repeat=20
    )
    row("200 words under 100,000 lexical rules, against 1,000", *times)


def ambiguity():
    optional, obligatory = (rules(f"PRED(%X, %W) {arrow} MOT(%X, %W).") for arrow in ("?=>", "==>"))

    def transfer(compiled, count):
        facts = words(count)
        assert xfer.transfer(compiled, facts=facts).solutions == (2**count if compiled is optional else 1)
        return lambda: xfer.transfer(compiled, facts=facts)

    def memory(compiled, count):
        """What the work adds to the peak of a process that transfers one fact."""
        path = write(
            "memory.prs", HEADER + f"PRED(%X, %W) {'?=>' if compiled is optional else '==>'} MOT(%X, %W)."
        )
        measure.run(measure.XFER, "check", path, stderr=-3)
        return measure.peak_memory(
            measure.XFER, "run", "-r", path, write("memory.txt", "\n".join(words(count)))
        )

    row(
        "60 optional rewrites, against obligatory ones",
        *side_by_side(transfer(optional, 60), transfer(obligatory, 60), repeat=30),
    )
    for what, compiled, count in (("choices", optional, 60), ("facts", obligatory, 600)):
        many = f"{10 * count:,} {what}, against {count}"
        row(
            f"{many}: time",
            *side_by_side(transfer(compiled, 10 * count), transfer(compiled, count), repeat=5),
        )
        row(
            f"{many}: peak memory",
            memory(compiled, 10 * count),
            memory(compiled, count),
            unit=measure.megabytes,
        )


def packed_sentence():
    text, compiled, options = measure.need(S12).read_text("utf-8"), rules(TOUCHING), {"no_select": 1}
    singles = list(map(fstructures.write, fstructures.read(text).raw_readings(select=False)))
    start = time.process_time()
    outputs = [xfer.transfer(compiled, single).output for single in singles]
    one_by_one = time.process_time() - start
    expected = Counter(reading for output in outputs for reading in fstructures.read(output).readings())
    assert (
        Counter(fstructures.read(xfer.transfer(compiled, text, options=options).output).readings())
        == expected
    )
    (packed,) = side_by_side(lambda: xfer.transfer(compiled, text, options=options), rounds=5)
    row(
        f"`testdirS12.pl` packed, against its {len(singles)} readings one by one",
        packed,
        one_by_one,
        faster=True,
    )


def loading():
    """Each load is in a new process, whose start-up is not counted."""
    script = (
        "import sys, time, xfer; xfer.loads('\"PRS (1.0)\" a ==> b.'); start = time.process_time();"
        "rules = xfer.load(sys.argv[1]); result = xfer.transfer(rules, 'PRED(x,w7), NTYPE(x,y)');"
        "assert 'm7' in result.output; print(time.process_time() - start)"
    )

    def load(count):
        return float(
            measure.run(sys.executable, "-c", script, write(f"{count}.prs", HEADER + lexicon(count)))
        )

    small, large, cached = load(10_000), load(100_000), load(100_000)
    row("Loading 100,000 template calls, against 10,000", large, small)
    row("Loading them from the cache, against compiling", cached, large, faster=True)


def hard_shapes():
    split = "w(%N) ?=> m(%N). "
    ws = [f"w({n})" for n in range(1000)]
    links = [f"link({n},{n + 100})" for n in range(100)]
    members = [
        f"{fact}(n{n},{value})" for n in range(1000) for fact, value in (("in_set", "s"), ("P", f"w{n}"))
    ]
    shapes = {
        "A negation over 600 choices": (split + "-m(%%) ==> none.", ws[:600], 2**600),
        "`stop` linking 100 pairs of distant choices": (
            split + "m(%A), +link(%A, %B), m(%B) ==> stop.",
            ws[:200] + links,
            3**100,
        ),
        "One fact that depends on those 100 pairs": (
            split + "+m(%A), +link(%A, %B), +m(%B) ==> hit.",
            ws[:200] + links,
            2**200,
        ),
        "25 applications that want one fact": ("coin, w(%N) ==> won(%N).", ["coin", *ws[:25]], 25),
        "The same, each under a choice of its own": (
            split + "coin, m(%N) ==> won(%N).",
            ["coin", *ws[:25]],
            25 * 2**24 + 1,
        ),
        "25 applications that pair off five with five": (
            "a(%X), w(%Y) ==> p(%X, %Y).",
            [*ws[:5], *(f"a({n})" for n in range(5))],
            120,
        ),
        "Choices nested 100 deep": (" ".join(f"w({n}) ?=> w({n + 1})." for n in range(100)), ws[:1], 101),
        "A join on a set of 1,000": (
            "+ADJ(%X, %S), in_set(%A, %S), +P(%A, %W) ==> mod(%X, %W).",
            ["ADJ(x,s)", *members],
            1,
        ),
    }
    print("\n| Hard shape | Time |\n|---|---|")
    for name, (text, facts, solutions) in shapes.items():
        compiled = rules(text)
        assert xfer.transfer(compiled, facts=facts).solutions == solutions, name
        (taken,) = side_by_side(lambda c=compiled, f=facts: xfer.transfer(c, facts=f), rounds=3)
        print(f"| {name} | {measure.seconds(taken)} |", flush=True)


if __name__ == "__main__":
    measure.heading("Packed transfer")
    measure.main(floor, chr_port, large_lexicon, ambiguity, packed_sentence, loading, hard_shapes)
