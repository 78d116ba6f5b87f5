"""Text in a legacy encoding is read right, or refused at its first byte that is not UTF-8."""

import pytest

import xfer
from commands import HEADER
from xfer.errors import InputError, RuleError

WESTERN = ["forêt garçon à", "Größe „Bär“", "¿año? árbol", "coração", "þýða þú hljóð Ísland", "don’t €"]
OTHERS = [
    ("gbk", "狗 房子"),
    ("big5", "狗 房子"),
    ("shift_jis", "猫"),
    ("shift_jis", "いぬ 家"),
    ("euc_jp", "ねこ 犬"),
    ("euc_kr", "고양이"),
    ("cp1251", "кот и дом"),
    ("koi8_r", "кот"),
    ("cp1253", "γάτα"),
    ("cp1255", "חתול"),
    ("cp1250", "łąka żółw"),
    ("cp1250", "člověk řeka"),
    ("iso8859_2", "tűz idő körül más"),
    ("cp1254", "ışık ağaç"),
    ("cp850", "forêt garçon"),
    ("mac_roman", "Käse Brücke"),
]
RWS = '(rws:defrwschema2 r t t "on <r> {0} in= [[r {0}]] out= [[r found]] end")\n'


def rules(words):
    return HEADER + "".join(f"w({word}) ==> 0.\n" for word in words.split())


def facts(words):
    return "".join(f"w({word})\n" for word in words.split())


def left(ruleset, words):
    return xfer.transfer(ruleset, facts(words), to_format="json").facts


def database(folder, name, data):
    (folder / name).write_bytes(data)
    (folder / "r.prs").write_text(HEADER + f"external_db(d, [{name}], [n(+)]).\nw(%W), {{n(%W)}} ==> 0.\n")
    return xfer.load(folder / "r.prs")


def place(caught):
    return caught.value.diagnostics[0].line, caught.value.diagnostics[0].column


@pytest.mark.parametrize("words", WESTERN)
def test_western_text_needs_no_coding_line(tmp_path, words):
    assert left(xfer.loads(rules(words).encode("cp1252")), words) == []
    assert left(database(tmp_path, "n.csv", words.replace(" ", "\n").encode("cp1252")), words) == []


@pytest.mark.parametrize(("encoding", "words"), OTHERS)
def test_other_encodings_are_refused_without_one(tmp_path, encoding, words):
    with pytest.raises(RuleError, match="-*- coding:") as caught:
        xfer.loads(rules(words).encode(encoding))
    assert place(caught)[0] == 2
    with pytest.raises(InputError, match="cannot be told"):
        xfer.transfer(xfer.loads(HEADER), facts(words).encode(encoding))
    with pytest.raises(RuleError, match="cannot be told") as caught:
        database(tmp_path, "n.csv", ("a\r\nb\r\n" + words.replace(" ", "\n")).encode(encoding))
    assert place(caught)[0] == 3


@pytest.mark.parametrize(("encoding", "words"), OTHERS)
def test_a_coding_line_names_any_encoding(tmp_path, encoding, words):
    line = f"-*- coding: {encoding}-dos -*-"
    assert left(xfer.loads(rules(words).replace("\n", f'\n"{line}"\n', 1).encode(encoding)), words) == []
    table = f"# {line}\n" + words.replace(" ", "\n")
    ruleset = database(tmp_path, "n.csv", table.encode(encoding))
    assert left(ruleset, words) == []
    assert xfer.transfer(ruleset, facts=["w(#` " + line.replace(" ", "` ").replace(":", "`:") + ")"]).facts


def test_a_source_that_two_code_pages_explain_must_name_its_own(tmp_path):
    with pytest.raises(RuleError, match="cannot be told"):
        database(tmp_path, "n.csv", "kočka\nkůň".encode("cp1250"))
    source = ":- encoding(iso_latin_1).\nn('mère').".encode("latin-1")
    assert left(database(tmp_path, "n.pl", source), "mère") == []


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("été\n".encode(), "cannot be told"),
        ("\ufeffa\n".encode(), "byte-order mark"),
        (b"# -*- coding: gbk -*-\n", "says that it is"),
    ],
)
def test_a_stray_byte_far_into_a_source_is_located(tmp_path, start, message):
    with pytest.raises(RuleError, match=message) as caught:
        database(tmp_path, "n.csv", start + b"word\n" * 20_000 + b"caf\xe9\n")
    assert place(caught) == (20_002, 4)


@pytest.mark.parametrize(
    ("encoding", "word"), [("cp1252", "Käse"), ("gbk", "房子"), ("euc_kr", "고양이"), ("euc_jp", "犬")]
)
def test_rws_rules_without_kana_need_a_coding_line(encoding, word):
    with pytest.raises(RuleError, match="cannot be told") as caught:
        xfer.loads(("\n" + RWS.format(word)).encode(encoding))
    assert place(caught)[0] == 2
    ruleset = xfer.loads((f"; -*- coding: {encoding} -*-\n" + RWS.format(word)).encode(encoding))
    assert "FOUND" in xfer.transfer(ruleset, f"[[r {word}]]").output


@pytest.mark.parametrize("encoding", ["euc-jp", "shift-jis"])
def test_rws_is_told_by_its_kana_and_utf8_outranks_the_option(encoding):
    ruleset = xfer.loads(RWS.format("行く").encode(encoding))
    assert "FOUND" in xfer.transfer(ruleset, "[[r 行く]]".encode(), options={"encoding": encoding}).output


@pytest.mark.parametrize(("encoding", "message"), [("euc_jp", "like EUC-JP"), ("iso2022_jp", "ISO-2022-JP")])
def test_rws_input_in_another_japanese_encoding_is_refused(encoding, message):
    with pytest.raises(InputError, match=message) as caught:
        data = "[[r 行く]]".encode(encoding)
        xfer.transfer(xfer.loads(RWS.format("a")), data, options={"encoding": "shift-jis"})
    assert place(caught) == (1, 5)
