"""The deformatters and reformatters give the bytes of Apertium's own, wherever their input is cut."""

import os
import shutil
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xfer.errors import InputError
from xfer.pipelines import markup
from xfer.text import verbatim

needs_apertium = pytest.mark.skipif(not shutil.which("apertium-destxt"), reason="needs the package apertium")
seeded = settings(max_examples=120, derandomize=True, deadline=None, database=None)

UTF8 = os.environ | {"LC_ALL": "C.UTF-8"}
PLAIN = [*"ab.é😀  \n\n\r\t~[]\\/@^${}<>*#\f\u2003\xa0", "\r\n", "\r\n\r\n", ".[]", "[@x]", "\\u0000", "u0"]
TAGS = [
    "<p>", "</P>", "<p\n>", "<br/>", "<br />", "<b>", "</b>", "<a href='x/y'>", "<h2 id=a>", "</h2>", "<h7>",
    "<pre>", "<!--", "-->", "{{", "}}", "<script>", "</script>", "<SCRIPT a>", "</script ", "<style>",
    "</style >", "<apertium-notrans>", "</apertium-notrans>", "<!DOCTYPE", "<?x", "<a ", "<img>", "<title>",
    "</div>", "<\u017fcript>",
]  # fmt: skip
ENTITIES = ["&amp;", "&#39;", "&rsquo;", "&RSQUO;", "&#x1F600;", "&#8364;", "&#Xe9;", "&", ";"]


def texts(pieces):
    return st.lists(st.sampled_from(pieces), max_size=30).map("".join)


def program(text, *command):
    done = subprocess.run(command, input=text.encode(), capture_output=True, check=True, env=UTF8)
    return done.stdout.decode()


def cut(text, size):
    return [text[start : start + size] for start in range(0, len(text), size)]


def same_stream(text, format, size, expected):
    assert markup.deformat(text, format) == expected
    assert "".join(markup.deformat_parts(cut(text, size), format)) == expected


@needs_apertium
@seeded
@given(texts(PLAIN), st.integers(1, 9))
def test_text_is_deformatted_as_by_apertium(text, size):
    same_stream(text, "txt", size, program(text, "apertium-destxt"))
    lines = program(program(text, "apertium-destxt", "-n"), "sed", r"s/[[:space:]]*\[$/[][/")
    same_stream(text, "line", size, lines)


@needs_apertium
@settings(seeded, max_examples=300)
@given(texts(PLAIN + TAGS + ENTITIES), st.integers(1, 9))
def test_html_is_deformatted_as_by_apertium(text, size):
    same_stream(text, "html", size, program(text, "apertium-deshtml"))


@needs_apertium
@seeded
@given(texts([*"a.é\n[]\\\\/^${}<>'", ".[]", "\\@", "[\\@", " @"]), st.sampled_from(markup.FORMATS[:3]))
def test_a_stream_is_reformatted_as_by_apertium(stream, format):
    expected = program(stream, f"apertium-re{format}")
    assert markup.reformat(stream, format) == expected
    assert "".join(markup.reformat_parts(stream, format)) == expected


@seeded
@given(texts([*PLAIN, *TAGS, "\0", "\uffff"]), st.sampled_from(["txt", "html"]), st.integers(1, 9))
def test_any_text_comes_back_whole(text, format, size):
    stream = markup.deformat(text, format)
    assert not {"\0", "\uffff"} & set(stream)
    assert "".join(markup.reformat_parts(cut(stream, size), format)) == text


def test_the_entities_of_letters_are_read_as_letters():
    stream = markup.deformat("caf&eacute; &#209;u &#xe7;&#xC7; &#265;u &times;", "html")
    assert stream == "café Ñu çÇ ĉu.[][ &times;]"


def test_a_blank_never_names_a_file(tmp_path):
    (secret := tmp_path / "secret").write_text("hidden")
    assert markup.reformat(f"a[@{secret}]", "txt") == f"a@{secret}"
    assert secret.exists()


@pytest.mark.parametrize("format", ["txt", "html"])
def test_a_long_blank_stays_out_of_the_stream(format):
    text, long = "a" + "\t" * 20_000 + "\\k1;" + "~" * 9000, markup.LongBlanks()
    stream = markup.deformat(text, format, long)
    assert stream == r"a[\k1;]\\k1;.[][\k2;]"
    assert "".join(markup.reformat_parts(stream, format, long)) == text


@pytest.mark.parametrize("piece", ["<a ", "<script></script ", "&a", " ", "\f", "\\"])
@pytest.mark.parametrize("format", ["html", "line"])
def test_a_long_run_of_anything_is_read_in_one_pass(piece, format):
    text = "a" + piece * 50_000 + "b"
    assert markup.reformat(markup.deformat(text, format), format) == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
def test_bytes_may_be_cut_anywhere(encoding):
    text = "El niño 😀\r\nduerme.\r"
    assert "".join(verbatim.texts(cut(text.encode(encoding), 1), "f")) == text


@pytest.mark.parametrize("size", [1, 1000])
def test_bytes_that_are_not_utf8_are_located(size):
    with pytest.raises(InputError, match="not UTF-8") as caught:
        list(verbatim.texts(cut("The first line.\nThe café\n".encode("latin-1"), size), "f"))
    assert str(caught.value).startswith("f:2:8: ")
