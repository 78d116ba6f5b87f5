"""Handing over only the visible facts changes nothing but the time."""

import random
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import pytest

from xfer.engine.corpus import batch, inputs
from xfer.engine.local import LocalEngine
from xfer.errors import TimeLimitError, XferError
from xfer.formalisms.prs import runner
from xfer.jobs import Job
from xfer.limits import Limits
from xfer.rulefiles.sources import DiskSources, UploadSources

LEMMAS = ["a", "b", "c", "7", "it's", "é", "_", "x y"]
RELATIONS = ["obj", "obl", "obl:agent", "nsubj:pass", "_"]


def conllu_sentence(rng):
    count, rows = rng.randint(1, 5), []
    has_empty = rng.random() < 0.2
    for id in range(1, count + 1):
        if id < count and rng.random() < 0.1:
            rows.append([f"{id}-{id + 1}", "ab", *"_______", rng.choice(["_", "SpaceAfter=No"])])
        head, relation = str(rng.randint(1, id - 1) if id > 1 else 0), rng.choice(RELATIONS)
        features = rng.choice(["_", "Case=Nom", "Case=Acc,Nom|Number=Sing", "Number=Sing|Case=Nom", "Odd"])
        edges = ["_", f"{head}:{relation}", f"1:obl|{head}:obj", "1.1:obj" if has_empty else "_"]
        misc = rng.choice(["_", "_", "SpaceAfter=No", "Z=1|Gloss=_|A"])
        words = [rng.choice(LEMMAS), rng.choice(LEMMAS), rng.choice(["NOUN", "VERB"]), "_"]
        rows.append([str(id), *words, features, head, relation, rng.choice(edges), misc])
        if has_empty and id == 1:
            rows.append(["1.1", "e", "a", "VERB", *"____", "1:obl", "_"])
    if rng.random() < 0.15:
        odd = ["", "_", "0", "1", "2", "9", "1.1", "1-2", " a", "a ", "_|a", "a|_", "a||b", "x\ty", "e\u0301"]
        rng.choice(rows)[rng.choice([*range(10), 0, 6, 6, 8])] = rng.choice(odd)
    lines = [
        *rng.sample(["# text = a b", "# sent_id = 7", "#note"], rng.randint(0, 2)),
        *map("\t".join, rows),
    ]
    if rng.random() < 0.03:
        rng.shuffle(lines)
    return "\n".join(lines) + rng.choice(["\n\n"] * 8 + ["\n\n\n", "\n \n"])


SIDES = [
    "a<n>",
    "a<v>",
    "b<n>",
    "b<v><1/2>",
    "c<n># x",
    "c<n>",
    "7<num>",
    "*é",
    "a\\/b<n><x\\>>",
    "\\a<n>",
    "",
]


def stream_sentence(rng):
    def word():
        sides = rng.choices(SIDES, [9] * 9 + [1, 1], k=rng.choice([1, 2, 2, 3, 3, 4]))
        return rng.choice(["", " ", " ", "[^x$]", " [[b]]", "\\^"]) + f"^{'/'.join(sides)}$"

    words = [word() for _ in range(rng.randint(1, 4))]
    if rng.random() < 0.06:
        words.insert(rng.randrange(len(words)), rng.choice([f"^c<SN>{{{word()}}}$", "$", "^a", "["]))
    return "".join(words) + rng.choice(["^./.<sent>$", "^.<sent>$[\n]", "\0", "[]\0\0"])


def ana_sentence(rng):
    records = []
    for _ in range(rng.randint(1, 4)):
        chosen = rng.choices(
            ["< N a >", "< V a > PST", "< N b > PL", "NEG < V 7 >"], k=rng.choice([1, 1, 2, 3])
        )
        odd = ["%0%x%", "%3%< N a >%", "a"] * (rng.random() < 0.1)
        lines = [
            "\\a "
            + rng.choice(odd or [chosen[0] if len(chosen) == 1 else f"%{len(chosen)}%{'%'.join(chosen)}%"])
        ]
        lines += rng.sample(["\\w é", "\\c 1", "\\f (", "\\parse x", "\\w b"][: rng.choice([4] * 9 + [5])], 2)
        lines += ["\\p =long"] * (rng.random() < 0.1)
        records.append("\n".join(lines) + "\n")
    text = "\n".join(records) + "\\n .\n\n"
    return text.replace("\n", "\r\n") if rng.random() < 0.2 else text


class Words(NamedTuple):
    """What the rules for a format are made of. `%W` is a word, and `%V` another."""

    sentence: Callable[[random.Random], str]
    conditions: list[str]
    """They bind `%W`."""
    edits: list[tuple[str, str]]
    """What a rule consumes, and what it adds."""


FORMATS = {
    "conllu": Words(
        conllu_sentence,
        [
            *("lemma(%W, a)", "lemma(%W, 7)", "form(%W, it's)", "form(%W, é)", "upos(%W, VERB)"),
            *("dep(%V, obj, %W)", "dep(%W, obl:%%, %V)", "dep(%V, nsubj:pass, %W)", "dep(root, %%, %W)"),
            *("edep(%V, obl, %W)", "feat(%W, Case, Acc)", "feat(%W, Odd)", "misc(%W, SpaceAfter, No)"),
            *("position(%W, 2)", "next(%W, %V)", "token(%%, %W, %V)", "token(%W, %%, %%)", "empty(%W)"),
            *("comment(%%, sent_id, 7), +position(%W, 1)", "lemma(var(2), %%), +upos(%W, NOUN)"),
        ],
        [
            *(("lemma(%W, %%)", "lemma(%W, b)"), ("lemma(%W, %%)", "0"), ("", "lemma(%W, a)")),
            *(("", "xpos(%W, X)"), ("form(%W, %%)", "form(%W, new)"), ("upos(%W, %U)", "xpos(%W, %U)")),
            ("dep(%H, obj, %W)", "dep(%H, obl:agent, %W)"),
            ("dep(%H, %%, %W)", "dep(%H, obj, %W)"),
            ("dep(%%, %R, %W)", "dep(var(2), %R, %W)"),
            ("edep(%H, obl, %W)", "edep(%H, obj, %W)"),
            *(("", "edep(root, x, %W)"), ("edep(%%, %%, %W)", "0"), ("dep(%%, %%, %W)", "0")),
            *(("feat(%W, Case, Nom)", "feat(%W, Case, Dat)"), ("", "feat(%W, Number, Sing)")),
            *(("feat(%W, %%, %%)", "0"), ("", "misc(%W, B, c)"), ("", "misc(%W, SpaceAfter, No)")),
            *(("", "misc(%W, `|)"), ("", "comment(9, seen, yes)"), ("position(%W, %%)", "0")),
            ("position(%W, %P)", "position(%W, [2, %P])"),
            ("+position(%W, %P)", "position(%N, [%P, 5]), form(%N, n), dep(%W, obj, %N)"),
        ],
    ),
    "apertium": Words(
        stream_sentence,
        [
            *("lemma(%W, a)", "lemma(%W, 7)", "lemma(%W, a/b)", "source_lemma(%W, b)", "tags(%W, [n])"),
            *("tags(%W, [v|%%])", "tail(%W, %%)", "source_tags(%W, [v, 1/2])", "position(%W, 2)"),
            *("next(%W, %V), +lemma(%V, b)", "next(%V, %W), +tags(%V, [n]), +tags(%W, [v])"),
            *("blank(%W, '')", "bound_blank(%W, %%)", "in_chunk(%W, %%)"),
            "last_blank(sentence, %%), +position(%W, 1)",
        ],
        [
            *(("lemma(%W, %%)", "lemma(%W, z)"), ("lemma(%W, a)", "lemma(%W, b)"), ("lemma(%W, %%)", "0")),
            *(
                ("tags(%W, %T)", "tags(%W, [x|%T])"),
                ("tags(%W, [n])", "tags(%W, [7])"),
                ("tags(%W, %%)", "0"),
            ),
            *(
                ("+lemma(%W, b)", "stop"),
                ("+tail(%W, %%)", "stop"),
                ("", "tail(%W, +x)"),
                ("tail(%W, %%)", "0"),
            ),
            *(("source_lemma(%W, %%)", "source_lemma(%W, s)"), ("source_lemma(%W, %%)", "0")),
            *(("+lemma(%W, %L)", "weight(%L, 1)"), ("position(%W, %%)", "0"), ("next(%W, %%)", "0")),
            *(("blank(%W, %%)", "blank(%W, x)"), ("position(%W, %P)", "position(%W, [2, %P])")),
            ("+position(%W, %P)", "position(%N, [%P, 5]), lemma(%N, n)"),
            ("+position(%W, %P)", "position(%N, [%P, -1]), source_lemma(%N, s), lemma(%N, n), tags(%N, [n])"),
            *(("position(%W, %%), lemma(%W, %%)", "0"), ("", "position(%W, 9)"), ("", "position(%N, 0)")),
            *(("blank(%W, %%)", "blank(%W, '')"), ("blank(%W, %%)", "blank(%W, '$')"), ("", "blank(%W, y)")),
            *(("+tags(%W, [n])", "weight(n(%W), 1)"), ("+lemma(%W, a)", "weight(a(%W), -0.5)")),
            ("+next(%W, %X), +tags(%W, %T), +tags(%X, %T)", "weight(same(%W), 0.5)"),
        ],
    ),
    "ana": Words(
        ana_sentence,
        [
            *("root(%W, N, a)", "root(%W, %%, 7)", "cat(%W, V)", "suffix(%W, 1, PL)", "form(%W, é)"),
            *("capitals(%W, 1)", "failure(%W, %%)", "property(%W, suffix(1), long)", "position(%W, 2)"),
            *("next(%W, %V), +cat(%V, N)", "after(%W, %%)"),
        ],
        [
            *(("root(%W, %C, a)", "root(%W, %C, b)"), ("root(%W, %C, %%)", "root(%W, %C, z)")),
            *(("suffix(%W, %%, %%)", "0"), ("", "suffix(%W, 5, X)"), ("", "feature(%W, root, f)")),
            *(("+cat(%W, V)", "stop"), ("root(%W, N, %%)", "0"), ("form(%W, %%)", "form(%W, new)")),
            *(("position(%W, %%)", "0"), ("position(%W, %P)", "position(%W, [2, %P])")),
        ],
    ),
}
# For any format with `position` and `lemma`.
TESTS = [
    "-{}",
    "-({}, -mark(%W))",
    "(+{} | +mark(%W))",
    "+qp(lemma, [%W, %L])",
    "+qp(%Name, [%W, a])",
    "+position(%W, %At), {{%At > 1}}",
    "![ +position(%W, %At), {{%At < 3}} ]!",
    "+state(seen)",
    "{{from_xfr_history(lemma(%%, a), %%, %%, %%)}}",
]
EDITS = [
    *(("", "mark(%W)"), ("mark(%W)", "0"), ("", "mark(%N)"), ("", "done"), ("", "stop")),
    *(("", "state(seen)"), ("state(seen)", "0"), ("", "store_in_xfr_history")),
    ("lemma(%W, %%), {new_constant(a, %C)}", "lemma(%W, %C)"),
    ("lemma(%W, %Old), {%New is %Old + 1}", "lemma(%W, %New)"),
]
WHOLE_RULES = [
    "qp(%Name, %%), {memberchk(%Name, [mark, lemma])} ==> 0.",
    "swap(%A, %B) :: lemma(%W, %A) ==> lemma(%W, %B).\n@swap(a, b).\n@swap(c, 7).",
    "-lemma(%%, a) ==> mark(none).",
]


def rule(rng, words):
    if rng.random() < 0.08:
        return rng.choice(WHOLE_RULES)
    consumed, added = rng.choice(EDITS if rng.random() < 0.2 else words.edits)
    left = ["+" + rng.choice(words.conditions), consumed]
    if rng.random() < 0.4:
        left.append(rng.choice(TESTS).format(rng.choice([c for c in words.conditions if "+" not in c])))
    return f"{', '.join(filter(None, left))} {rng.choice(['==>'] * 8 + ['+==>', '?=>'])} {added}."


def compiled(engine, *rules):
    text = '" PRS (1.0) "\nruleset = r.\n' + "\n".join(dict.fromkeys(rules))
    return engine.compile(UploadSources("r.prs", {"r.prs": text}))


def told(outcome):
    if isinstance(outcome, XferError):
        return type(outcome), outcome.message, list(outcome.diagnostics)
    return vars(outcome)


def outcomes(engine, chain, job):
    """As one job, and as the command line does it."""
    try:
        one = engine.run(chain, job)
    except XferError as error:
        one = error
    items = inputs.in_blocks("prs", job.file, [job.input.encode()], job.from_format)
    return [told(one), *map(told, batch.transfer_all(engine, chain, replace(job, input=None), items))]


@pytest.fixture(scope="module")
def engine():
    return LocalEngine()


@pytest.fixture
def compare(monkeypatch):
    """Holds a job to what it gives with every fact handed over. Counts the sentences that went whole."""
    counts, whole = Counter(), runner._Runner.whole

    def counted(way):
        def call(*arguments):
            counts[way] += 1
            return whole(*arguments)

        return call

    def check(engine, chain, job, note=""):
        with monkeypatch.context() as patch:
            patch.setattr(runner._Runner, "whole", counted("quick"))
            found = outcomes(engine, chain, job)
            patch.setattr(runner._Runner, "whole", counted("plain"))
            patch.setattr(runner._Runner, "_sight", lambda self, job: None)
            assert found == outcomes(engine, chain, job), f"{note}\n{job.input}"
        return counts

    return check


@pytest.mark.parametrize("format", FORMATS)
def test_the_visible_facts_give_what_all_facts_give(engine, compare, format, seeds=range(60)):
    words = FORMATS[format]
    for seed in seeds:
        rng = random.Random(seed)
        sets = [[rule(rng, words) for _ in range(rng.randint(1, 3))] for _ in range(rng.choice([1, 1, 2]))]
        chain = [compiled(engine, *rules) for rules in sets]
        for _ in range(3):
            text = "".join(words.sentence(rng) for _ in range(rng.randint(1, 4)))
            state, history = rng.choice([None] * 4 + [[], ["seen"]]), rng.choice([None, None, []])
            job = Job(text, from_format=format, state=state, history=history, timeout=rng.choice([None, 60]))
            job = replace(job, options={"keep_best": rng.random() < 0.4})
            counts = compare(engine, chain, job, f"seed {seed}: {sets}")
    assert counts["quick"] < 0.6 * counts["plain"]


ROW = "{}\tw\t{}\tX\t_\t_\t{}\tdep\t_\t_\n".format
GOOD = ROW(1, "a", 0) + ROW(2, "b", 1) + "\n"


@pytest.mark.parametrize(
    ("sentence", "message"),
    [
        (ROW(1, "c", 0) + ROW(3, "c", 1), "the ID 3 cannot come here"),
        (ROW(1, "c", 2), "HEAD names '2'"),
        (ROW(1, "", 0), "LEMMA is empty"),
        (ROW(1, "c", 0).replace("dep\t_", "dep\t4:x"), "DEPS names '4'"),
        (ROW(1, "c", 2) + ROW(2, "c", 1), "form a cycle"),
    ],
)
def test_bad_input_is_reported_where_no_rule_fires(engine, compare, sentence, message):
    chain, job = [compiled(engine, "lemma(%W, a) ==> lemma(%W, z).")], Job(GOOD + sentence + "\n" + GOOD)
    assert message in str(outcomes(engine, chain, job)[0])
    compare(engine, chain, job)


@pytest.mark.parametrize("most", [12, 13, 14, 200])
def test_hidden_facts_count_towards_the_limit(compare, most):
    engine = LocalEngine(Limits(max_facts=most))
    compare(engine, [compiled(engine, "+lemma(%W, a) ==> xpos(%W, y), feat(%W, A, b).")], Job(GOOD * 2))


def test_a_trace_and_a_why_see_everything(engine, compare):
    chain = [compiled(engine, "lemma(%W, a) ==> lemma(%W, z).", "lemma(%W, q) ==> 0.")]
    counts = compare(engine, chain, Job(GOOD * 2, trace=True, why=[2]))
    assert counts["quick"] == counts["plain"] == 4


def test_the_time_limit_names_the_rule_and_spares_the_other_inputs(engine):
    chain = [compiled(engine, "+lemma(%W, c), {between(1, inf, %N), %N < 0} ==> xpos(%W, y).")]
    one, *each = outcomes(engine, chain, Job(GOOD + ROW(1, "c", 0) + "\n" + GOOD, timeout=0.2))
    assert one[:2] == (TimeLimitError, "sentence 2: rule 1: out of time: that is the limit timeout")
    assert (each[0]["output"], each[1][0], each[2]["output"]) == (GOOD, TimeLimitError, GOOD)


def test_a_real_treebank_needs_no_whole_sentence(engine, compare, root, shared):
    sentences = (shared / "data/conllu/en_pud-ud-test.conllu").read_text().split("\n\n")
    text = "".join(f"{each}\n\n" for each in sentences if "\tnsubj:pass\t" in each and "\tby\t" in each)
    chain = [engine.compile(DiskSources(str(root / "rules/passive/passive.prs")))]
    counts = compare(engine, chain, Job(text))
    assert counts["quick"] == 0 < counts["plain"]
