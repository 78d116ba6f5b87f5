"""`xfer translate`, and the advice that leads a newcomer to it."""

import subprocess
from pathlib import Path

import pytest

import xfer as library
from commands import HEADER, XFER, xfer
from xfer.errors import InputError

MODES = Path("/usr/share/apertium/modes")
pytestmark = pytest.mark.skipif(not (MODES / "eng-spa.mode").exists(), reason="needs apertium-eng-spa")

ENGLISH = "Mary's big dog sleeps.\r\n\r\nTHE RED CARS [cost] $5 ^each/all\\ @home <now>, said Zork\n"
SPANISH = "El perro grande de María duerme.\n\nLOS COCHES [cuestan] 5 $ del año, dijo Zork\n"
HTML = (
    "<title>A dog</title><script>the(dog)</script><p>The <b>big</b> red <a href='a/b'>house</a> &amp; I</p>"
)


def output(*command, text):
    return subprocess.run(command, input=text.encode(), capture_output=True, check=True, timeout=100).stdout


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ("eng-spa", ENGLISH),
        ("-u -f line eng-spa", ENGLISH),
        ("-f html eng-spa", HTML),
        ("-f none eng-spa", "The big[<b>] dog.[][\n]"),
        ("-d /usr/share/apertium spa-eng", SPANISH),
        ("spa-cat", SPANISH),
        ("es-pt", SPANISH),
        ("hbs-eng", "Veliki pas spava u kući.\n"),
    ],
    ids=lambda value: value[:20],
)
def test_it_gives_the_bytes_of_apertium(arguments, text):
    if not (MODES / f"{arguments.split()[-1]}.mode").exists():
        pytest.skip("the pair is not installed")
    expected = output("env", "APERTIUM_TRANSFUSE=no", "apertium", *arguments.split(), text=text)
    assert expected.strip() and expected != text.encode()
    assert output(XFER, "translate", *arguments.split(), text=text) == expected


def test_what_would_end_the_input_of_a_program_stays_text():
    text = "The dog\0.\uffff The [@/dev/null]" + " " * 100_000 + "cat."
    expected = "El perro\0.\uffff El [@/*dev/*null]" + " " * 100_000 + "gato."
    assert output(XFER, "translate", "eng-spa", text=text).decode() == expected


def test_the_period_that_the_line_format_drops_is_reported(tmp_path):
    done = xfer(tmp_path, "translate", "eng-spa", "-f", "line", input="The dog.\nA cat.\n")
    assert done.stdout == "El perro\nUn gato\n" and done.stderr.count("drops a period") == 1


def test_jobs_share_the_stages_of_one_text():
    text = ENGLISH * 60
    assert output(XFER, "translate", "eng-spa", "-j", "3", text=text) == output(
        "apertium", "eng-spa", text=text
    )


def test_a_stage_that_fails_in_another_process_is_named(tmp_path):
    recipe = 'extends = "eng-spa"\n[[stage]]\nname = "last"\nafter = "generator"\ncommand = "false"\n'
    done = xfer(tmp_path, "translate", "p.toml", "-j2", "-o", "out", files={"p.toml": recipe}, input=ENGLISH)
    assert done.returncode == 1 and "the stage last" in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_file_fails_alone(tmp_path, jobs):
    (tmp_path / "bad").write_bytes("A dog.\nA café.".encode("latin-1"))
    files = {"a": "The dog.\n", "b": "The cat.\n"}
    done = xfer(tmp_path, "translate", "eng-spa", "a", "bad", "b", "-o", "out/", "-j", jobs, files=files)
    assert done.returncode == 1 and "bad:2:6: error: these bytes are not UTF-8" in done.stderr
    written = {path.name: path.read_text() for path in (tmp_path / "out").iterdir()}
    assert written == {"a": "El perro.\n", "b": "El gato.\n"}


def test_a_rule_stage_can_be_inspected_and_disabled(tmp_path):
    files = {
        "pets.prs": HEADER + "lemma(%W, dog) ==> lemma(%W, cat).\n",
        "p.toml": 'extends = "eng-spa"\n[[stage]]\nname = "pets"\nafter = "tagger"\nrules = "pets.prs"\n',
    }
    flags = ["--stages", "--only", "pets:1", "--why", "pets:1"]
    done = xfer(tmp_path, "translate", "p.toml", *flags, files=files, input="The dog\n")
    assert done.stdout.startswith("== analyser\n^The/") and done.stdout.endswith("== translation\nEl gato\n")
    assert "== pets\n^The<det><def><sp>$ ^cat<n><sg>$" in done.stdout
    assert "pets.prs:2: rule 1 applied" in done.stderr
    assert xfer(tmp_path, "translate", "p.toml", "--disable", "pets:1", input="The dog").stdout == "El perro"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("srd-ita", "install the package apertium-srd-ita"),
        ("en-es", "for these languages there are eng-spa"),
        ("", "-l lists them"),
        ("eng-spa -f pdf", "there is no format 'pdf'; there are txt, html"),
        ("eng-spa - out.txt", "use -o out.txt"),
        ("-l -d nowhere", "there is no folder nowhere"),
    ],
)
def test_a_mistake_is_explained(tmp_path, arguments, message):
    if (MODES / f"{arguments}.mode").exists():
        pytest.skip("the pair is installed")
    done = xfer(tmp_path, "translate", *arguments.split())
    assert done.returncode and message in done.stderr and not done.stdout


def test_the_pipelines_are_listed(tmp_path):
    assert "eng-spa" in xfer(tmp_path, "translate", "-l").stdout.split()
    assert xfer(tmp_path, "translate", "-l", "-d", ".", files={"a-b.mode": "cat"}).stdout == "a-b\n"


def test_a_sentence_given_to_rules_is_pointed_to_translation(root, tmp_path):
    rules = library.load(root / "rules/en-fr/en-fr.prs")
    with pytest.raises(InputError, match="xfer translate PAIR"):
        library.transfer(rules, "Mary sleeps.")
    with pytest.raises(InputError) as caught:
        library.transfer(rules, "PRED(var(1), Mary sleeps)")
    assert "translate" not in str(caught.value)
    done = xfer(tmp_path, "run", "-r", root / "rules/eng-spa-mini/mini-chunker.t1x", input="Mary sleeps.\n")
    assert (done.returncode, done.stdout) == (0, "Mary sleeps.\n") and "xfer translate PAIR" in done.stderr
