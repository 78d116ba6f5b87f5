"""Rules that expand to too much are refused before anything is expanded."""

import pytest

import xfer
from xfer.formalisms.prs.expansion import Expander


def levels(first, step, count=7):
    return "\n".join([first, *(step(n + 1, n) for n in range(count))]) + "\n"


TEMPLATES = levels(
    "t0(%A) :: a(%A) ==> b(%A).", lambda n, m: f"t{n}(%A) :: {'; '.join([f'@t{m}(%A)'] * 10)}."
)
MACROS = levels("m0 := a.", lambda n, m: f"m{n} := {', '.join([f'@m{m}'] * 10)}.", 8)
DOUBLING = levels("t0(%A) :: a ==> b(%A).", lambda n, m: f"t{n}(%A) :: @t{m}(f(%A, %A)).", 40)
DOUBLING_MACROS = levels("m0(%A) := a(%A).", lambda n, m: f"m{n}(%A) := @m{m}(f(%A, %A)).", 40)


@pytest.fixture
def never_expands(monkeypatch):
    monkeypatch.setattr(Expander, "rules", lambda *_: pytest.fail("the work was started"))


@pytest.mark.parametrize(
    "rules",
    [
        TEMPLATES + "@t7(x).",
        TEMPLATES + "@t4(x) && @t4(y).",
        TEMPLATES + "@t5(f(x)). " * 11,
        TEMPLATES + "@t5(x). " * 11,
        MACROS + "@m8 ==> b.",
        MACROS + "b ==> m8.",
        MACROS + "b, -(c, (d | @m8)) ==> 0.",
        DOUBLING + "@t40(x).",
        DOUBLING_MACROS + "@m40(x) ==> b.",
    ],
    ids=lambda rules: rules.splitlines()[-1][:24],
)
def test_too_much_is_refused_at_its_statement(prs, never_expands, rules):
    with pytest.raises(xfer.RuleError, match="max_expansion") as refusal:
        prs(rules)
    assert refusal.value.diagnostics[0].line == rules.count("\n") + 3


@pytest.mark.parametrize("last", ["a ==> b.", "", "t :: a ==> b. @t."])
def test_includes_that_multiply(tmp_path, never_expands, last):
    for n in range(9):
        (tmp_path / f"f{n}.prs").write_text(
            '" PRS (1.0) "\n' + (f"include(f{n + 1}). " * 10 if n < 8 else last)
        )
    with pytest.raises(xfer.RuleError, match="max_expansion"):
        xfer.load(tmp_path / "f0.prs")


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("m := @n.\nn := @m.\n@m ==> a.", ":4:.* the macro m calls itself through n"),
        ("t :: @u.\nu :: a ==> b; @t.\n@t.", ":4:.* the template t calls itself through u"),
    ],
)
def test_a_circle_is_named(prs, rules, message):
    with pytest.raises(xfer.RuleError, match=message):
        prs(rules)


def test_a_circle_without_at_signs_is_a_warning(prs):
    [warning] = prs("m := n.\nn := m.\nm ==> a.").warnings
    assert warning.line == 4 and "the macro m calls itself through n" in warning.message
