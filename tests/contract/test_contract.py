"""What every formalism must do alike, and how one stage of a chain is addressed."""

import json
from dataclasses import replace

import pytest

import xfer
from commands import xfer as command
from servers import serve
from xfer import formalisms
from xfer.engine import chains
from xfer.engine.local import LocalEngine
from xfer.jobs import Job
from xfer.limits import Limits

STAGES = [f"eng-spa-mini/mini-{name}" for name in ("chunker.t1x", "interchunk.t2x", "postchunk.t3x")]
SAMPLES = {
    "prs": ("en-fr/en-fr.prs", "en-fr/tests/opens.in.facts"),
    "apertium": (STAGES[0], "eng-spa-mini/tests/friends.in.txt"),
    "sentrans": ("tagalog-english/tagalog-english.sentrans", "tagalog-english/tests/book.in.ana"),
    "rws": ("ja-de/ja-de.rws", "ja-de/tests/hotel.in.rws"),
    "logos": ("logos-de", "logos-de/tests/coat.in.txt"),
}
DICTIONARY = """<dictionary><sdefs><sdef n="n"/></sdefs><section id="main" type="standard">
<e><p><l>cat<s n="n"/></l><r>gato<s n="n"/></r></p></e>
<e><p><l>dog<s n="n"/></l><r>perro<s n="n"/></r></p></e></section></dictionary>"""


@pytest.fixture(scope="module", params=[each.name for each in formalisms.every()])
def sample(request, root):
    if request.param == "apertium-dix":
        rules, data = xfer.loads(DICTIONARY), b"^cat<n>$ ^dog<n>$\n"
    else:
        path, input = (root / "rules" / each for each in SAMPLES[request.param])
        rules, data = xfer.load(path), input.read_bytes()
    assert rules.formalism == request.param
    return formalisms.get(rules.formalism), rules, data


def complaints(rules, data, **fields):
    """The refusal of a job, or else the warnings that it gets and a plain job does not."""
    try:
        warnings = xfer.transfer(rules, data, **fields).warnings
    except xfer.InputError as error:
        return [error.message]
    return [each.message for each in warnings if each not in xfer.transfer(rules, data).warnings]


def applied(result):
    return [(event["ruleset"], event["rule"]) for event in result.trace if event["outcome"] == "applied"]


def test_a_mistake_gets_the_same_words(sample):
    formalism, rules, data = sample
    no_rule = [f"there is no rule 9999: the rules are numbered from 1 to {rules.highest}"]
    assert complaints(rules, data, disable=[9999]) == complaints(rules, data, why=[9999]) == no_rule
    assert complaints(rules, data, trace=True, only="9999") == no_rule
    known = ", ".join(option.name for option in formalism.options)
    assert complaints(rules, data, options={"zzz": 1}) == [
        f"there is no option zzz for these rules; they have {known}"
    ]
    assert complaints(rules, data, to_format="zzz") == [
        f"these rules cannot write the format 'zzz'; they write {', '.join(formalism.writes)}"
    ]
    assert complaints(rules, data, from_format="zzz")[0].startswith(
        "these rules cannot read the format 'zzz'"
    )
    assert complaints(rules, data, why=["nowhere:1"])[0].startswith("there is no stage 'nowhere'")


def test_switches_have_the_same_spellings(sample):
    formalism, rules, data = sample
    switches = [each.name for each in formalism.options if each.type.expected == "1 or 0"]
    name = next(each for each in reversed(switches) if each not in formalism.idle_options(rules))
    for spellings in (("off", "No", 0, False), ("on", "TRUE", 1, True)):
        assert len({xfer.transfer(rules, data, options={name: each}).text() for each in spellings}) == 1
    assert complaints(rules, data, options={name: "maybe"})[0].startswith(
        f"the option {name} is 1 or 0, not 'maybe'"
    )


def test_off_does_not_turn_null_flush_on():
    assert xfer.transfer(xfer.loads(DICTIONARY), "^cat<n>$", options={"null_flush": "off"}).output == (
        "^cat<n>/gato<n>$"
    )


@pytest.mark.parametrize(
    "field, value",
    [("readings", 1), ("state", ["state(a)"]), ("history", [{"id": "a", "facts": []}]), ("explain", ["a"])],
)
def test_a_field_is_served_or_warned_of(sample, field, value):
    formalism, rules, data = sample
    result = xfer.transfer(rules, data, **{field: value})
    is_warned = f"`{field}` has no effect on these rules" in [each.message for each in result.warnings]
    assert is_warned == (getattr(result, field) is None) == (field not in formalism.serves)


def test_trace_only_why_and_disable_agree(sample):
    _, rules, data = sample
    fired = applied(xfer.transfer(rules, data, trace=True))
    rule = fired[-1][1]
    kept = xfer.transfer(rules, data, trace=True, only=str(rule))
    assert applied(kept) == [each for each in fired if each[1] == rule]
    assert [each["applied"] for each in xfer.transfer(rules, data, why=[rule, rule]).why] == [True]
    without = xfer.transfer(rules, data, trace=True, why=[rule], disable=[rule])
    assert (rules.name, rule) not in applied(without) and not without.why[0]["applied"]
    assert complaints(rules, data, only="1") == ["`only` has no effect without a trace"]


def test_the_trace_is_cut_once_and_only_when_too_long(sample):
    _, rules, data = sample
    whole = xfer.transfer(rules, data, trace=True).trace
    for limit in (len(whole), len(whole) - 1):
        engine, job = LocalEngine(Limits(max_trace=limit)), Job(data, trace=True)
        runs = [[engine.run([rules], job)]]
        if chains.streams([rules]):
            runs.append(list(engine.stream([rules], replace(job, input=None), [data[:9], data[9:]])))
        for parts in runs:
            assert [event for part in parts for event in part.trace] == whole[:limit]
            notices = [each.message for part in parts for each in part.warnings if "trace" in each.message]
            assert notices == [f"the trace is cut short: the limit max_trace is {limit}"] * (
                limit < len(whole)
            )


@pytest.mark.parametrize("stage", ["t2x", "2", "interchunk", "mini-interchunk", "mini-interchunk.t2x"])
def test_rule_numbers_go_to_one_stage(root, stage):
    chain = [xfer.load(root / "rules" / path) for path in STAGES]
    data = (root / "rules" / SAMPLES["apertium"][1]).read_bytes()
    result = xfer.transfer(chain, data, trace=True, only=f"{stage}:yes", why=[f"{stage}:1"])
    assert (
        {name for name, _ in applied(result)} == {each["ruleset"] for each in result.why} == {chain[1].name}
    )
    without = xfer.transfer(chain, data, trace=True, disable=[f"{stage}:1"])
    assert (chain[1].name, 1) in applied(result) and (chain[1].name, 1) not in applied(without)
    assert (chain[2].name, 1) in applied(without)


def test_an_option_goes_to_one_stage():
    first, second = (xfer.loads(f'" PRS (1.0) " a ==> {name}.') for name in "bc")
    options = {"extra": "[x]", "2:extra": "[a]"}
    assert xfer.transfer([first, second], "z", options=options).output == "c\nx\nz\n"
    assert xfer.transfer([first, second], "a", options={"1:active": "no"}).output == "c\n"


def test_the_command_line_filters_a_stream_and_warns_once(root):
    rules = [f"--rules={path}" for path in STAGES]
    flags = ["--only", "t2x:1", "--why", "t2x:1", "--probabilities", "--to", "apertium"]
    done = command(root / "rules", "run", *rules, *flags, *[SAMPLES["apertium"][1]] * 2)
    assert done.returncode == 0 and done.stderr.count("`probabilities` has no effect") == 1
    assert ".t2x" in done.stderr and ".t1x" not in done.stderr and ".t3x" not in done.stderr


def test_a_formalism_from_outside_is_served_everywhere(tmp_path, root, monkeypatch):
    (package := tmp_path / "site" / "toy-1.dist-info").mkdir(parents=True)
    (package / "METADATA").write_text("Name: toy\nVersion: 1\n")
    (package / "entry_points.txt").write_text("[xfer.formalisms]\ntoy = toy_formalism:FORMALISM\n")
    monkeypatch.setenv("PYTHONPATH", f"{package.parent}:{root / 'tests/contract/toy'}")
    (folder := tmp_path / "pets").mkdir()
    files = {"pets.txt": "#toy\ncat -> chat\ndog -> chien\n", "a.in.txt": "a cat", "a.out.txt": "a chat\n"}

    done = command(
        folder, "run", "-r", "pets.txt", "--option", "shout", "--disable", 1, files=files, input="cat dog"
    )
    assert done.stdout == "CAT CHIEN\n"
    assert (
        command(folder, "check", "--formalism", "toy", "pets.txt").stderr == "pets.txt: ok (toy, 2 rules)\n"
    )
    assert command(folder, "test").stdout.endswith("1 passed, 0 failed\n")
    assert (
        "shout (1 or 0; default 0): write the output in capitals" in command(folder, "run", "--help").stdout
    )
    with serve(tmp_path) as server:
        assert server.post("/load?name=pets", content=files["pets.txt"]).json()["formalism"] == "toy"
        assert server.post("/load?name=bad", content="#toy\n?").json()["error"]["diagnostics"][0]["line"] == 2
        assert (
            server.post("/transfer?ruleset=pets,pets&2:shout=1&disable=1:1", content="cat").text == "CHAT\n"
        )
        trace = server.post("/trace?ruleset=pets&only=2", content="cat dog").json()["trace"]
        assert [event["before"] for event in trace] == ["dog"]
        assert "did you mean shout?" in server.post("/transfer?ruleset=pets&shot=1", content="cat").text
        assert (
            "shout" in json.dumps(server.get("/formalisms").json())
            and "shout" in server.get("/openapi.json").text
        )
