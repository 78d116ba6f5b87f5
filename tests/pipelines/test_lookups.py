"""Words that a dictionary program has looked up before."""

import random
import subprocess

import pytest

from xfer.pipelines.definition import Program, StageError
from xfer.pipelines.lookups import Lookups, plain_length
from xfer.pipelines.processes import Clock
from xfer.pipelines.programs import Outside

DATA = "/usr/share/apertium/apertium-eng-spa/eng-spa"
WORDS = """dog<n><sg> Dog<n><pl> DOG<n><sg> perro<n><m><pl> Perro<n><m><sg> *Zq @lost<n> #odd<n> =same
%half<n> be<vbser><past> take<vblex><inf>#_out echar#_de_menos<vblex><inf> el<det><def><m><sg> a\\/b<n> 3<num>
.<sent> año<n><m><sg> dog<n><sg>/perro<n> dog decir<vblex><inf>+lo<prn><enc><p3><nt> ~a<pr> <n>"""
BLANKS = [" "] * 20 + ["", "\n", ", ", "[]", "[<b>]", "[\n]", "\\^", "[[t:b:1]]", "[^a<n>$]", "¿", "#", "*"]
BLANKS += ["\\/", "\\[", "\\\\", "[\\]]", "[\\^a\\$ / @ {x}]", "\\@", "\\$", "\\a", "\\<"]


@pytest.mark.parametrize(("flag", "file"), [("-b", "autobil"), ("-g", "autogen"), ("-n", "autogen")])
def test_a_text_gets_what_a_new_program_gives_it(flag, file):
    command, pick = ("lt-proc", flag, f"{DATA}.{file}.bin"), random.Random(1).choice
    program = Outside(Program("lookup", command), True)
    words = [word.replace("_", " ") for word in WORDS.split()]
    texts = [
        "".join(f"{pick(BLANKS)}^{pick(words)}$" for _ in range(n % 7)) + pick(BLANKS) for n in range(300)
    ]
    whole = subprocess.run(
        [*command[:1], "-z", *command[1:]], input="\0".join(texts).encode(), capture_output=True
    ).stdout
    try:
        program.start()
        assert [program.run(text.encode(), Clock(20)) for text in texts] == whole.split(b"\0")[: len(texts)]
    finally:
        program.stop()


@pytest.mark.parametrize("odd", ["", "[[t:b:1]]^dog<n><sg>$", "\0", "[never closed", "¿"])
@pytest.mark.parametrize(("flag", "file"), [("-b", "autobil"), ("-g", "autogen")])
def test_a_stream_in_any_blocks(flag, file, odd):
    command, pick = ("lt-proc", flag, f"{DATA}.{file}.bin"), random.Random(2).choice
    words, blanks = WORDS.split(), [each for each in BLANKS if each not in ("[[t:b:1]]", "[^a<n>$]", "\\a")]
    text = "".join(f"{pick(blanks)}^{pick(words).replace('_', ' ')}$" for _ in range(200))
    data = (text + odd + text * (odd[:2] == "[[" or odd == "\0")).encode()
    whole, program = (
        subprocess.run(command, input=data, capture_output=True),
        Outside(Program("a", command), True),
    )
    blocks = program.stream((data[at : at + 7] for at in range(0, len(data), 7)), Clock(20))
    try:
        assert plain_length(text.encode()) == len(text.encode())
        if whole.returncode:
            pytest.raises(StageError, list, blocks)
        else:
            assert b"".join(blocks) == whole.stdout
    finally:
        program.stop()


def test_only_new_words_are_asked_for():
    asked, lookups = [], Lookups()

    def ask(data):
        asked.append(data)
        return data.upper()

    assert lookups.answer(b"^a$ x ^b$[y]^a$", ask) == b"^A$ x ^B$[y]^A$"
    assert lookups.answer(b"^b$ ^c$", ask) == b"^B$ ^C$"
    assert lookups.answer(b"^c$^a$", ask) == b"^C$^A$"
    assert asked == [b"^a$\n^b$\n", b"^c$\n"]


def test_an_answer_with_a_line_break_is_not_taken_for_two():
    assert Lookups().answer(b"^a$ ^b$", lambda data: data.replace(b"a", b"1\n2")) == b"^1\n2$ ^b$"
