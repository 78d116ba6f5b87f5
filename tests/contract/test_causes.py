"""A rule is called the cause exactly when disabling it makes the other apply."""

import xfer
from commands import xfer as command
from xfer.engine import reruns

HEAD = '" PRS (1.0) "\n'
WORD = "1\t{0}\t{0}\t{1}\t_\t_\t0\troot\t_\t_\n\n"


def test_each_stage_and_each_sentence_is_tried_by_itself():
    idle = xfer.loads(HEAD + "x ==> y.\nx ==> z.")
    rules = xfer.loads(HEAD + "lemma(%W,a) ==> lemma(%W,b).\nlemma(%W,a), +upos(%W,NOUN) ==> lemma(%W,c).")
    answers = xfer.transfer([idle, rules], WORD.format("a", "NOUN") + WORD.format("a", "VERB"), why=[2]).why
    assert [bool(each.get("would_apply")) for each in answers] == [False, True, False, False]


def test_a_rerun_prints_nothing(tmp_path):
    (tmp_path / "r.prs").write_text(
        HEAD + "z, {write(noise)}, {format(user_error, noise, [])} ==> y.\na ==> b.\na ==> c."
    )
    (tmp_path / "in").write_text("z, a")
    plain, asked = (
        command(tmp_path, "run", "-r", "r.prs", "in", "in", *more) for more in ([], ["--why", "3"])
    )
    assert asked.stderr.count("applies once rule 2 is disabled") == 2
    assert asked.stderr.count("noise") == plain.stderr.count("noise") == 4


def test_a_check_that_is_given_up_says_so(monkeypatch):
    monkeypatch.setattr(reruns, "_SECONDS", 0)
    monkeypatch.setattr(reruns, "_TIMES", 0)
    (answer,) = xfer.transfer(xfer.loads(HEAD + "a ==> b.\na ==> c."), "a", why=[2]).why
    assert (answer["consumed_by"], answer["would_apply"]) == (1, None) and "not known" in answer["message"]
