"""Documents come out as from `apertium -f`, and their content reaches nothing outside them."""

import io
import shutil
import subprocess
import zipfile
from pathlib import Path

import odfdo
import openpyxl
import pytest

from commands import xfer
from xfer.engine.local import LocalEngine
from xfer.errors import InputError, LimitError
from xfer.limits import Limits
from xfer.pipelines import catalog, documents
from xfer.pipelines.definition import Request
from xfer.pipelines.filters import Filters
from xfer.pipelines.translator import Translator

MODE = Path("/usr/share/apertium/modes/eng-spa.mode")
pytestmark = pytest.mark.skipif(not MODE.exists(), reason="needs apertium-eng-spa")

XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
WORD = (
    '<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><w:body><w:p>'
    "<w:r><w:t>The big ho</w:t></w:r><w:r><w:t>use</w:t></w:r></w:p>{}</w:body></w:document>"
)


@pytest.fixture(scope="module")
def translate():
    def translate(data, format, **options):
        return documents.translate(
            translator, catalog.find("eng-spa"), Request(format=format), data, **options
        )

    with Translator(LocalEngine(Limits())) as translator:
        yield translate


def archive(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as file:
        for name, text in members.items():
            file.writestr(name, text)
    return data.getvalue()


def members(data):
    file = zipfile.ZipFile(io.BytesIO(data))
    return {name: file.read(name) for name in file.namelist() if not name.endswith("/")}


def saved(document):
    document.save(data := io.BytesIO())
    return data.getvalue()


def text_document():
    document = odfdo.Document("text")
    document.body.append(odfdo.Paragraph("The big house [@x] & the dog"))
    return saved(document)


def apertium(data, format, folder):
    (source := folder / "source").write_bytes(data)
    command = ["env", "APERTIUM_TRANSFUSE=no", "apertium", "-f", format, "eng-spa", source]
    return subprocess.run(command, capture_output=True, check=True, timeout=100).stdout


ARCHIVES = {
    "odt": text_document,
    "docx": lambda: archive(
        {"word/document.xml": XML + WORD.format("<w:p/>" * 3000), "word/styles.xml": "<a>dog</a>"}
    ),
    "pptx": lambda: archive({"ppt/slides/slide1.xml": XML + "<p><a:p><a:t>The big house</a:t></a:p>\n</p>"}),
    "xlsx": lambda: archive({"xl/sharedStrings.xml": XML + "<sst><si><t>The big house</t></si></sst>"}),
}


@pytest.mark.parametrize("format", ARCHIVES)
def test_an_office_file_has_the_members_that_apertium_gives_it(translate, format, tmp_path):
    data = ARCHIVES[format]()
    assert documents.format_of(data) == format
    output, translation = translate(data, format)
    assert any(b"casa" in content for content in members(output).values()) and not translation.warnings
    assert list(members(output)) == list(members(data))
    if not (shutil.which("zip") and shutil.which("unzip")):
        pytest.skip("apertium needs zip and unzip")
    assert members(output) == members(apertium(data, format, tmp_path))


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("rtf", r"{\rtf1\ansi The {\b big} house.\par}"),
        ("latex", "\\section{The dog}\nThe \\emph{big} house of the boy's father, $x^2$.\n"),
        ("html-alt", '<img alt="The big house"> <p>A dog</p>'),
    ],
)
def test_other_formats_give_the_bytes_of_apertium(translate, format, text, tmp_path):
    output, _ = translate(text.encode(), format)
    assert b"casa" in output and output == apertium(text.encode(), format, tmp_path)


def test_an_escaped_letter_is_read_as_that_letter(translate):
    output, translation = translate(rb"{\rtf1 Zork\'e9}", "rtf")
    assert "*Zorké" in output.decode() and "UTF-8" in translation.warnings[0].message


def test_a_sheet_keeps_its_numbers_and_formulas(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["The dog", 1.5, "=SUM(B1:B1)", "the red car"])
    book.save(tmp_path / "in.xlsx")
    assert xfer(tmp_path, "translate", "eng-spa", "in.xlsx", "-o", "out.xlsx").stderr == ""
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)
    assert rows == [("El perro", 1.5, "=SUM(B1:B1)", "El coche rojo")]


def test_neither_a_document_nor_a_stage_can_name_a_file(translate, tmp_path):
    (secret := tmp_path / "secret").write_text("hidden")
    entity = f'<!DOCTYPE d [<!ENTITY e SYSTEM "{secret}">]>' + WORD.format("&e;")
    with pytest.raises(InputError, match=r"word/document\.xml.*declares an entity"):
        translate(archive({"word/document.xml": entity}), "docx")
    assert Filters("f", None).around(lambda _: f"[@{secret}]", "dog", "odt") == f"@{secret}"
    for format in ("odt", "wxml", "rtf", "latex", "mediawiki", "xpresstag", "html-alt"):
        text = Filters("f", None).around(lambda stream: stream, f"a [@{secret}] [[@{secret}]]\n", format)
        assert "hidden" not in text
    assert secret.exists()


def test_a_bad_archive_is_refused(translate):
    with pytest.raises(InputError, match="cannot read <input> as odt"):
        translate(b"The dog", "odt")
    with pytest.raises(InputError, match="is not docx, but odt"):
        translate(text_document(), "docx")
    with pytest.raises(InputError, match=r"content\.xml.*line 1"):
        translate(archive({"content.xml": "<a>dog"}), "odt")
    with pytest.raises(LimitError, match="1000 bytes"):
        translate(archive({"content.xml": " " * 2000}), "odt", most_bytes=1000)
