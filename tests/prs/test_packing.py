"""Ambiguity stays packed. These inputs have far too many readings to enumerate."""

import pytest

import xfer
from oracle.readings import unpack_result

WORDS = [f"word({n})" for n in range(60)]


def contexts(result):
    return {fact["fact"]: fact["context"] for fact in result.facts}


def test_sixty_matches_of_an_optional_rule(prs):
    result = xfer.transfer(prs("word(%N) ?=> mot(%N)."), facts=WORDS)
    assert (result.solutions, len(result.choices), len(result.facts)) == (2**60, 60, 120)


def test_sixty_optional_rules(prs):
    rules = prs("\n".join(f"word({n}) ?=> mot({n})." for n in range(60)))
    result = xfer.transfer(rules, facts=WORDS)
    assert (result.solutions, len(result.choices), len(result.facts)) == (2**60, 60, 120)


def test_a_packed_result_is_valid_input(prs):
    first = xfer.transfer(prs("word(%N) ?=> mot(%N)."), facts=WORDS)
    second = xfer.transfer(prs("mot(%N) ?=> terme(%N)."), facts=first.facts, choices=first.choices)
    assert second.solutions == 3**60


def test_stop_is_counted_without_unpacking(prs):
    result = xfer.transfer(prs("word(%N) ?=> mot(%N).\nmot(0), mot(59) ==> stop."), facts=WORDS)
    assert result.solutions == 3 * 2**58


def test_negation_over_sixty_choices(prs):
    result = xfer.transfer(prs("word(%N) ?=> mot(%N).\n+word(0), -mot(%%) ==> stop."), facts=WORDS)
    assert result.solutions == 2**60 - 1


def test_independent_conflicts_multiply(prs):
    facts = [f"{fact}({n}{rest})" for n in range(40) for fact, rest in [("s", ""), ("m", ",a"), ("m", ",b")]]
    result = xfer.transfer(prs("s(%S), m(%S, %M) ==> first(%S, %M)."), facts=facts)
    assert (result.solutions, result.warnings) == (2**40, [])


def test_a_few_readings_of_very_many(prs):
    result = xfer.transfer(prs("word(%N) ?=> mot(%N)."), facts=WORDS, readings=5)
    assert len({frozenset(reading) for reading in result.readings}) == 5
    assert {len(reading) for reading in result.readings} == {60}


def test_a_second_optional_rule_splits_only_what_the_first_left(prs):
    result = xfer.transfer(prs("a ?=> b.\na ?=> c."), facts=["a", "shared"])
    outer, inner = result.choices
    where = contexts(result)
    assert where["shared"] == outer["context"] == "1"
    assert {where["b"], inner["context"]} == set(outer["alternatives"])
    assert {where["a"], where["c"]} == set(inner["alternatives"])


@pytest.mark.parametrize(("prune", "solutions"), [(1, 1), (0, 2)])
def test_pruning_drops_a_choice_that_nothing_depends_on(prs, prune, solutions):
    rules = prs(f":- set_transfer_option(prune_final_choice_space, {prune}).\n(a | b) ==> c.")
    result = xfer.transfer(rules, "choice([A1,A2],1), cf(A1,a), cf(A2,b)", to_format="json")
    assert (result.solutions, contexts(result)) == (solutions, {"c": "1"})


@pytest.mark.parametrize(("rivals", "solutions", "warnings"), [(30, 30, 0), (31, 1, 1)])
def test_the_default_conflict_limit_is_thirty(prs, rivals, solutions, warnings):
    result = xfer.transfer(prs("coin, word(%N) ==> mot(%N)."), facts=["coin", *WORDS[:rivals]])
    assert (len(unpack_result(result)), len(result.warnings)) == (solutions, warnings)


def test_fail_after_is_an_error_that_locates_the_rule(prs):
    rules = prs(":- set_transfer_option(conflict_resolution_limit, fail_after(2)).\nc, word(%N) ==> mot(%N).")
    with pytest.raises(xfer.XferError, match="conflict") as caught:
        xfer.transfer(rules, facts=["c", *WORDS[:3]])
    assert caught.value.diagnostics[0].line == 4
    assert xfer.transfer(rules, facts=["c", *WORDS[:2]]).solutions == 2


def test_a_chain_runs_in_order(prs):
    first, second = prs("a ?=> b."), prs("b ==> c.")
    assert set(contexts(xfer.transfer([first, second], facts=["a"]))) == {"a", "c"}
    assert set(contexts(xfer.transfer([second, first], facts=["a"]))) == {"a", "b"}


def test_a_trace_tells_what_each_application_did(prs):
    result = xfer.transfer(prs("z ==> y.\na(%X), +k ==> b(%X)."), facts=["a(1)", "k"], trace=True)
    (event,) = [event for event in result.trace if event["outcome"] == "applied"]
    assert (event["ruleset"], event["rule"], event["line"]) == ("test", 2, 4)
    assert (event["consumed"], event["kept"], event["added"]) == (["a(1)"], ["k"], ["b(1)"])


LINKS = [f"link({n},{n + 30})" for n in range(30)]


def test_stop_may_link_many_distant_choices(prs):
    rules = prs("word(%N) ?=> mot(%N).\nmot(%A), +link(%A, %B), mot(%B) ==> stop.")
    assert xfer.transfer(rules, facts=WORDS + LINKS).solutions == 3**30


@pytest.mark.parametrize(
    "rules",
    [
        "+mot(%A), +link(%A, %B), +mot(%B) ==> hit.\n+hit ==> stop.",
        "-(mot(%A), link(%A, %B), mot(%B)) ==> ok.\n-ok ==> stop.",
    ],
)
def test_one_fact_may_depend_on_many_distant_choices(prs, rules):
    assert xfer.transfer(prs("word(%N) ?=> mot(%N).\n" + rules), facts=WORDS + LINKS).solutions == 3**30


def test_rivals_may_each_have_a_choice_of_their_own(prs):
    rules = prs("word(%N) ?=> mot(%N).\ncoin, mot(%N) ==> winner(%N).")
    assert xfer.transfer(rules, facts=["coin", *WORDS[:25]]).solutions == 25 * 2**24 + 1


def test_choices_nest_a_hundred_deep(prs):
    rules = prs("\n".join(f"step({n}) ?=> step({n + 1})." for n in range(100)))
    assert xfer.transfer(rules, facts=["step(0)"]).solutions == 101
