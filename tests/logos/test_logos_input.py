"""Coded words, as text and as JSON."""

import json

import pytest

from xfer.errors import InputError
from xfer.formalisms.logos.input import coded_words, json_input, splitting
from xfer.text.decoding import decode

BOS = "bos 0 0 1 20 1 1 0 1" + " 0" * 12 + "\n"
NOUN = "Bär -7 9 1 1 5 91 0 8 1 74 2 3 4 5 6 7 8 26 2 1\n"
STOP = ". 0 0 1 20 10 10 0 1" + " 0" * 12 + "\n"
TEXT = BOS + NOUN + STOP


def read(data, block=1 << 16):
    """The text and first line of each sentence, as `xfer run` finds them."""
    found = []
    for part, line in splitting.split(
        (data[at : at + block] for at in range(0, len(data), block)), "in", None
    ):
        text = decode(part)
        reader = json_input if splitting.is_json(text) else coded_words
        found += [(each.text(), line + each.line - 1) for each in reader.read(text, "in")]
    return found


def test_fields_reach_prolog_in_order():
    [sentence] = coded_words.read(TEXT, "in")
    term = "word('Bär',-7,9,[reading(1,5,91,0,8,1,74,2,3,4,target(5,6,7,8,26,2,1))])"
    assert sentence.words[1].term().replace(" ", "") == term


@pytest.mark.parametrize("block", [1, 7, 1 << 16])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_encodings_line_ends_and_blocks(encoding, end, block):
    text = "\n" + TEXT + " \n" + TEXT.replace(" ", " \t").rstrip()
    assert read(text.replace("\n", end).encode(encoding), block) == [(TEXT, 2), (TEXT, 6)]


@pytest.mark.parametrize("mark", ["\ufeff", "\x1a"])
def test_files_that_were_joined_stay_separate_sentences(mark):
    joined, line = TEXT + mark + TEXT + mark, json.dumps({"input": TEXT}) + "\n"
    assert [each.text() for each in coded_words.read(joined, "in")] == [TEXT, TEXT]
    assert read(joined.encode()) == [(TEXT, 1), (TEXT, 4)]
    assert [each.text() for each in json_input.read(line + mark + line + mark, "in")] == [TEXT, TEXT]


def test_bos_in_capitals_begins_a_sentence_only_as_punctuation():
    text = BOS.upper() + NOUN.replace("Bär", "Bos") + STOP
    assert read(text.encode() * 2) == [(text, 1), (text, 4)]


@pytest.mark.parametrize(
    "text, place, message",
    [
        (NOUN + STOP, (1, 1), "expected the line that begins a sentence"),
        (BOS + NOUN, (2, 1), "without its final punctuation"),
        (BOS + TEXT, (1, 1), "without its final punctuation"),
        (BOS + "Bär\n" + STOP, (2, 4), "expected two hash codes"),
        (BOS + "der " + NOUN + STOP, (2, 5), "cannot have a space"),
        (BOS + "w 0 0 0\n" + STOP, (2, 7), "1 to 3 readings, not 0"),
        (BOS + "w 0 0 4" + " 1" * 68 + "\n" + STOP, (2, 7), "1 to 3 readings, not 4"),
        (
            BOS + "w 0 0 2" + " 1" * 17 + "\n" + STOP,
            (2, 42),
            "expected 34 numbers for 2 reading(s), but there are 17",
        ),
        (BOS + "w 0 0 1" + " 1" * 18 + "\n" + STOP, (2, 43), "but there are 18"),
        (BOS + "w 0 0 2" + " 1" * 17 + " 21" + " 1" * 16 + "\n" + STOP, (2, 43), "from 1 to 20, not 21"),
        (TEXT.replace("-7", "32768"), (2, 5), "not a 16-bit number"),
        (TEXT.replace(" 91 ", " 9.1 "), (2, 16), "not '9.1'"),
        (TEXT.replace(" 91 ", " ٩١ "), (2, 16), "whole number"),
        (TEXT.replace(" 91 ", f" {'9' * 5000} "), (2, 16), "16-bit"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_malformed_text_is_located(text, place, message):
    with pytest.raises(InputError) as raised:
        list(coded_words.read(text, "in"))
    [found] = raised.value.diagnostics
    assert (found.line, found.column) == place and message in found.message


def structured(**changes):
    reading = dict(zip(coded_words.SOURCE_FIELDS, (1, 5, 91, 0, 8, 1, 74, 2, 3, 4), strict=True))
    reading["target"] = dict(zip(coded_words.TARGET_FIELDS, (5, 6, 7, 8, 26, 2, 1), strict=True))
    return {
        "words": [
            {"word": "bos", "readings": [{"class": 20, "superset": 1, "set": 1, "form": 1}]},
            {"word": "Bär", "hashes": [-7, 9], "readings": [reading | changes]},
            {"word": ".", "readings": [{"class": 20, "superset": 10, "set": 10, "form": 1}]},
        ]
    }


def test_json_lines_lists_and_named_fields():
    line = {"input": TEXT, "opadr": [1]}
    assert read(f"{json.dumps(line)}\n\n{json.dumps(structured())}".encode()) == [(TEXT, 1), (TEXT, 3)]
    assert read(json.dumps([structured(), {"input": TEXT * 2}], indent=0).encode()) == [(TEXT, 1)] * 3


@pytest.mark.parametrize(
    "value, message",
    [
        ({"facts": []}, "either `input` or `words`"),
        ({"input": ""}, "should be a text of coded words"),
        ({"input": BOS + "w 0 0 0\n"}, "in `input`, line 2, column 7: a word has 1 to 3 readings"),
        (structured(fom=1), "`words[1].readings[0]` has no field 'fom'"),
        (structured(form=True), "`words[1].readings[0].form` should be a whole number"),
        (structured(**{"class": 0}), "from 1 to 20, not 0"),
        ({"words": structured()["words"][1:]}, "the first word of a sentence is bos"),
        ({"words": structured()["words"][:2]}, "without its final punctuation"),
    ],
)
def test_malformed_json_is_located(value, message):
    with pytest.raises(InputError) as raised:
        list(json_input.read(f"{json.dumps(structured())}\n{json.dumps(value)}", "in"))
    [found] = raised.value.diagnostics
    assert found.line == 2 and message in found.message
