"""Lexicons as spreadsheets save them."""

import datetime
import io
import shutil
import sqlite3
import unicodedata
import zipfile
from pathlib import Path

import openpyxl
import pytest
from odf import opendocument, table, text

import xfer
from xfer.cli import main
from xfer.errors import RuleError
from xfer.formalisms.prs.databases import files
from xfer.prolog_host.cache import digest
from xfer.terms.prolog import from_prolog

PETS = [("cat", "chat"), ("dog", "chien")]


@pytest.fixture
def read(load, tmp_path):
    """A source's records and warnings."""

    def read(name, content, options="", specs="noun(+,-)"):
        source = f"table({name}, {options})" if options else name
        rules = load(f"lex.pdb, [{source}], [{specs}]", {name: content})
        connection = sqlite3.connect(tmp_path / "lex.pdb")
        rows = [tuple(map(from_prolog, row)) for row in connection.execute("SELECT * FROM t0")]
        connection.close()
        return rows, "\n".join(f"{each.line}: {each.message}" for each in rules.warnings)

    return read


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "Hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def ods(*rows, repeats=1):
    """A cell is its text, or its text and attributes. Empty cells and rows follow, as in LibreOffice."""
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet1")
    for cells in rows:
        sheet.addElement(row := table.TableRow(numberrowsrepeated=repeats))
        for each in cells:
            shown, attributes = (each, {"valuetype": "string"}) if isinstance(each, str) else each
            row.addElement(cell := table.TableCell(**attributes))
            cell.addElement(text.P(text=shown))
        row.addElement(table.TableCell(numbercolumnsrepeated=16000))
    sheet.addElement(row := table.TableRow(numberrowsrepeated=1_000_000))
    row.addElement(table.TableCell(numbercolumnsrepeated=16384))
    book.spreadsheet.addElement(sheet)
    book.write(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "records"),
    [
        ("a.csv", "cat;0,5\r\ndog;1,25\r\n", [("cat", "0,5"), ("dog", "1,25")]),
        ("a.csv", "cat;chat, minou\ndog;chien\n", [("cat", "chat, minou"), PETS[1]]),
        ("a.csv", "a;b,c\n" * 300 + "dog;chien\n", [("a", "b,c")] * 300 + [PETS[1]]),
        ("a.csv", "cat|chat\ndog|chien\n", PETS),
        ("a.csv", "cat:chat\ndog:chien\n", PETS),
        ("a.csv", "cat\xa0,chat\u200b\n\ufeffdog,chien\n", PETS),
        ("a.csv", 'cat,chat\n\ufeff"dog",chien\n', PETS),
        ("a.csv", "!,\xa0!\n", [("!", "\xa0!")]),
        ("a.tsv", "sep=\t\ncat\tchat\ndog\tchien\n", PETS),
        ("a.tsv", 'inch\t"5"""\nand\t"a, b"\n', [("inch", '5"'), ("and", "a, b")]),
        ("a.tsv", '"a\nb"\tc\nd\t"e\tf"\n', [("a\nb", "c"), ("d", "e\tf")]),
        ("a.tsv", '"\tquote\n"\tmark\n', [('"', "quote"), ('"', "mark")]),
        ("a.tsv", '"cat"\t3\n', [("cat", "3")]),
        ("a.txt", "cat\tchat\r\ndog\tchien\r\n".encode("utf-16"), PETS),
        ("a.txt", "cat;chat\ndog;chien\n", PETS),
        ("a.txt", "noun(cat,\tchat).\nnoun(dog,\tchien).\n", PETS),
        ("a.xlsx", xlsx(One=PETS[:1], Empty=[], Two=PETS[1:]), PETS),
        ("a.xlsx", xlsx(One=[[], [None, "cat ", "chat"], [None, "dog"]]), [PETS[0], ("dog", "")]),
        ("a.ods", ods(*PETS), PETS),
        ("a.ods", ods([("a", {"numbercolumnsrepeated": 2})], repeats=2), [("a", "a")] * 2),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 7 else "",
)
def test_a_table_is_read_without_a_warning(read, name, content, records):
    assert read(name, content) == (records, "")


@pytest.mark.parametrize(
    ("name", "content", "records", "warning"),
    [
        ("a.csv", "", [], "no record"),
        ("a.pl", "% Nothing yet.\n", [], "no record"),
        (
            "a.csv",
            "English,French\ncat,chat\n",
            [("English", "French"), PETS[0]],
            "1: this row looks like a h",
        ),
        ("a.csv", "sana,paino\na,1\nb,2\n", [("sana", "paino"), ("a", "1"), ("b", "2")], "like a header"),
        ("a.csv", "My pets\ncat,chat\ndog,chien\n", PETS, "skip(1)"),
        ("a.csv", "Pets, 2024;\n;\ncat;chat\ndog;chien\n", PETS, "skip(2)"),
        ("a.csv", "ice cream,\ncat,chat\n", [("ice cream", ""), PETS[0]], "may be a title"),
        ("a.csv", "a,b;c\n", [("a", "b;c")], "';' fits them too"),
        ("a.csv", "ice\xa0cream,glace\n", [("ice\xa0cream", "glace")], "U+00A0"),
        (
            "a.csv",
            "a,b\nsummer,été\n".encode("cp1252"),
            [("a", "b"), ("summer", "été")],
            "2: this file is not",
        ),
        ("a.csv", "a,#N/A\n", [("a", "#N/A")], "spreadsheet's error"),
        ("a.tsv", '"hi"\tsalut\n', [('"hi"', "salut")], "quotation marks are kept"),
        ("a.xlsx", xlsx(Notes=[["a", "b"]], Noun=PETS), PETS, "not read: Notes"),
        ("a.xlsx", xlsx(Notes=[["Read me"]], Pets=PETS), PETS, "Notes is not read"),
        ("a.xlsx", xlsx(Hidden=[["a", "b"]], Pets=PETS), PETS, "hidden are not read"),
        ("a.xlsx", xlsx(S=[PETS[0], ["a", "=1+1"]]), [PETS[0], ("a", "")], "2: sheet S: a formula"),
        ("a.xlsx", xlsx(S=[["a", "#N/A"]]), [("a", "#N/A")], "shows an error"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 7 else "",
)
def test_a_doubt_is_warned_of(read, name, content, records, warning):
    found, warnings = read(name, content)
    assert found == records
    assert warning in warnings


def test_declarations_settle_doubts(read):
    headed = "English,French\ncat,chat\ndog,chien\n"
    assert read("a.csv", headed, "header") == (PETS, "")
    assert read("a.csv", headed, "no_header") == ([("English", "French"), *PETS], "")
    assert read("a.csv", "Pets,2024\n" + headed, "skip(1), header") == (PETS, "")
    assert read("a.csv", "a,b;c\n", "separator(semicolon)") == ([("a,b", "c")], "")
    assert read("a.xlsx", xlsx(One=[["a", "b"]], Two=PETS), "sheet(Two)") == (PETS, "")
    with pytest.raises(RuleError, match="no sheet Three, only One"):
        read("a.xlsx", xlsx(One=PETS), "sheet(Three)")
    with pytest.raises(RuleError, match="option of a table"):
        read("a.csv", headed, "heading")


def test_a_misfit_is_reported_for_the_files_own_separator(read):
    with pytest.raises(RuleError, match="a.csv:1:1: error: this row has 2 fields"):
        read("a.csv", 'a,b\nc,d\n"e, f",g\n', specs="noun(+,-,-)")


def test_numbers_and_dates_are_as_typed(read):
    values = [3.0, 0.1 + 0.2, 1e-7, datetime.date(2024, 2, 1), True, datetime.time(9, 30)]
    wanted = ["3", "0.3", "0.0000001", "2024-02-01", "TRUE", "09:30:00"]
    assert read("a.xlsx", xlsx(S=[["a", each] for each in values]))[0] == [("a", each) for each in wanted]
    cells = [
        ("0,50", {"valuetype": "float", "value": 0.5}),
        ("007", {"valuetype": "float", "value": 7}),
        ("01.02.24", {"valuetype": "date", "datevalue": "2024-02-01"}),
    ]
    wanted = ["0.5", "007", "2024-02-01"]
    assert read("a.ods", ods(*(["a", each] for each in cells)))[0] == [("a", each) for each in wanted]


def test_an_uploaded_workbook_is_read_within_bounds(text, run):
    def upload(content):
        return xfer.loads(text("lex.pdb, [a.ods], [noun(+,-)]"), files={"a.ods": content}, trusted=False)

    assert run(upload(ods(*PETS)), "word(cat)") == ["mot(chat)"]
    with zipfile.ZipFile(packed := io.BytesIO(xlsx(S=PETS)), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", bytes(9 << 20))
    for content, words in [
        (packed.getvalue(), "unpacks to more than"),
        (ods(["a" * 100_000, "b"], repeats=10**9), "may have"),
        (ods(*PETS)[:300], "cannot be read"),
        (b"\xd0\xcf\x11\xe0 and so on", "xls"),
    ]:
        with pytest.raises(RuleError, match=words):
            upload(content)


def test_warnings_outlast_the_build_and_follow_the_source(load, text, tmp_path, capsys):
    declaration, headed = "lex.pdb, [a.csv], [noun(+,-)]", "English,French\ncat,chat\n"
    assert not load(declaration, {"a.csv": "cat,chat\n"}).warnings
    (tmp_path / "in.facts").write_text("word(cat)\n")
    (tmp_path / "a.csv").write_text(headed)
    rules, other = str(tmp_path / "rules.prs"), [str(tmp_path / "other.pdb"), str(tmp_path / "a.csv")]
    run = ["run", "-r", rules, str(tmp_path / "in.facts")]
    for line in (["check", rules], run, ["db", "build", rules], ["db", "build", *other]):
        main(line)
        assert "".join(capsys.readouterr()).count("a.csv:1:1: warning: this row looks like a header") == 1
    main(["db", "build", *other, "--header"])
    assert capsys.readouterr() == (f"{other[0]}: 1 record\n", "")
    assert "its source a.csv, line 1" in load("lex.pdb, [], [noun(+,-)]").warnings[0].message
    assert load(declaration).warnings
    assert not load(declaration, {"a.csv": "cat,chat\n"}).warnings
    for rule in ("a ==> b.", "a ==> c."):
        [warning] = xfer.loads(text(declaration, rule), files={"a.csv": headed}, trusted=False).warnings
        assert (warning.file, warning.line) == ("a.csv", 1)


def released(tmp_path, *statements):
    shutil.copy(Path(__file__).parents[1] / "release/acab834/lexicon.pdb", tmp_path / "lex.pdb")
    connection = sqlite3.connect(tmp_path / "lex.pdb")
    for statement in statements:
        connection.execute(*statement)
    connection.commit()
    connection.close()


def test_a_database_of_an_earlier_release_is_built_again_from_its_source(load, run, tmp_path):
    (source := tmp_path / "a.csv").write_text("cat;0,5\n")
    stamp = digest([("a.csv", files.status(source)[:2])], [["noun", "+", "-"]])
    released(tmp_path, ("UPDATE origin SET stamp = ?", [stamp]))
    assert run(load("lex.pdb, [a.csv], [noun(+,-)]"), "word(cat)") == ["mot(0`,5)"]


@pytest.mark.parametrize("stored", ["việt", "vie\u0323\u0302t", "viê\u0323t"])
@pytest.mark.parametrize("asked", ["NFC", "NFD"])
def test_either_spelling_finds_a_record(load, run, tmp_path, stored, asked):
    word = f"word({unicodedata.normalize(asked, stored)})"
    released(tmp_path, ("INSERT INTO t0 VALUES (?, ?)", [f"'{stored}'", "'e\u0301'"]))
    assert run(load("lex.pdb, [], [noun(+,-)]"), word) == ["mot(é)"]
    for name, content in ("a.csv", f"{stored},e\u0301"), ("a.pl", f"noun('{stored}', 'e\u0301')."):
        assert run(load(f"new.pdb, [{name}], [noun(+,-)]", {name: content}), word) == ["mot(é)"]
