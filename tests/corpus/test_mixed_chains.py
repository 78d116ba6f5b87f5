"""In a chain of several formalisms, each gets the options and the rule numbers that are its own."""

import pytest

import xfer


@pytest.fixture
def run(root):
    folder = root / "rules" / "eng-spa-mini"
    chain = [xfer.load(next(folder.glob("*.t1x"))), xfer.loads('" PRS (1.0) "' + " a ==> b." * 9)]
    text = (folder / "tests" / "houses.in.txt").read_text("utf-8")
    return lambda **fields: xfer.transfer(chain, text, **fields)


def test_options_and_numbers_reach_only_those_they_fit(run):
    result = run(options={"active": "yes -- 8", "bilingual": 1}, disable=[9], why=[1, 9])
    assert [(each["rule"], each["line"] > 0) for each in result.why] == [(1, True), (1, True), (9, True)]
    assert (result.output, result.warnings) == (run().output, [])


@pytest.mark.parametrize("fields", [{"options": {"colour": 1}}, {"disable": [10]}])
def test_what_fits_none_is_refused(run, fields):
    with pytest.raises(xfer.InputError):
        run(**fields)


def test_8_bit_text_keeps_its_bytes_between_formalisms():
    chain = [xfer.loads('" PRS (1.0) "'), xfer.loads("\\ca N\n", formalism="sentrans")]
    result = xfer.transfer(chain, b"\\a < N ni\xf1o >\n\n")
    assert result.output.encode(result.encoding) == b"\\a < N ni\xf1o >\n\n"
