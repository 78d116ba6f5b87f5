"""The diagnostics of `xfer lsp`."""

import asyncio
import os
import re
import subprocess
import sys

import pytest
from lsprotocol import types

from commands import HEADER, xfer

pytestmark = pytest.mark.asyncio(loop_scope="session")

WORD = "word(%A, %B) :: PRED(%X, %A) ==> PRED(%X, %B).\n"
SLIPS = {
    "en-fr/en-fr.prs": (") ==>", ") =>"),
    "eng-spa-mini/mini-chunker.t1x": ('<pattern-item n="', '<pattern-item n="x'),
    "tagalog-english/tagalog-english.sentrans": ("(Adj) _ ", "(Adj) "),
    "ja-de/ja-de.rws": (":step :idioms by", ":step :idioms by :nothing"),
    "logos-de/logos-de.logos": ("stage tran2", "stage tran7"),
}


@pytest.mark.parametrize("file", SLIPS)
async def test_unsaved_text_gets_what_check_says_until_it_is_mended(editor, root, tmp_path, file):
    name, good = file.split("/")[1], (root / "rules" / file).read_text("utf-8")
    bad = good.replace(*SLIPS[file], 1)
    editor.write({name: good})
    before = await editor.open(name)
    await editor.change(name, bad.replace("\n", "\r\n"))
    shown = [
        f"{name}:{each.range.start.line + 1}:{each.range.start.character + 1}: "
        f"{each.severity.name.lower()}: {each.message}"
        for each in editor.client.diagnostics[editor.uri(name)]
    ]
    checked = xfer(tmp_path, "check", name, files={name: bad})
    assert checked.returncode == 1
    assert shown == re.findall(rf"(?m)^{re.escape(name)}:\d.*", checked.stderr)
    assert await editor.change(name, good) == before == []


@pytest.mark.parametrize("start", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
async def test_columns_count_utf16_in_the_text_as_it_is(editor, start, end):
    text = f'{start}" PRS (1.0) " a(%First) ==> b.{end}"\f\u2028" w(😀, e\u0301e\u0301, %Lone) ==> v.{end}'
    assert [each[:2] for each in await editor.open("a.prs", text)] == [(1, "%First"), (2, "%Lone")]


async def test_columns_in_xml_that_declares_another_encoding(editor):
    text = (
        '<?xml version="1.0" encoding="ISO-8859-1"?>\n<dictionary><sdefs/><section id="m" type="standard">\n'
        '<e><p><l>😀ñ<s n="n"/></l><r/></p></e></section></dictionary>'
    )
    assert await editor.open("a.dix", text) == [(3, "<s", "the tag <n> has no <sdef>")]


async def test_an_included_file_is_read_from_its_buffer_and_has_its_own_diagnostics(editor):
    main = HEADER + "include(lex/words).\n@word(cat, chat).\n"
    editor.write({"main.prs": main, "lex/words.prs": HEADER + WORD + "a ==> .\n"})
    assert await editor.open("main.prs") == []
    assert [each[0] for each in await editor.shown("lex/words.prs")] == [3]
    assert await editor.open("lex/words.prs", HEADER + WORD) == []
    assert await editor.change("lex/words.prs", HEADER) == []
    [(line, _, message)] = await editor.shown("main.prs", 1)
    assert line == 3 and "no template word" in message
    editor.close("lex/words.prs")
    await editor.shown("main.prs", 0)
    await editor.shown("lex/words.prs", 1)
    editor.close("main.prs")
    await editor.shown("lex/words.prs", 0)


async def test_an_included_file_is_checked_as_part_of_a_file_that_is_not_open(editor):
    editor.write(
        {
            "main.prs": HEADER + WORD + "include(lex/all).\n",
            "lex/all.prs": HEADER + "include(nouns).\n",
            "lex/nouns.pl": "word(cat, chat).\n",
        }
    )
    assert await editor.open("lex/nouns.pl") == []
    editor.write({"main.prs": HEADER + "include(lex/all).\n"})
    [(_, word, message)] = await editor.shown("lex/nouns.pl", 1)
    assert word == "word" and "no template word" in message


async def test_a_linked_file_and_one_in_another_encoding(editor):
    editor.write({"main.prs": HEADER + "include(link).\ninclude(wide).\n@word(a, b).\n", "real.prs": HEADER})
    (editor.folder / "link.prs").symlink_to("real.prs")
    (editor.folder / "wide.prs").write_text(HEADER + "é😀(%X) ==> 0.", "utf-16")
    assert await editor.open("real.prs", HEADER + WORD) == []
    assert await editor.open("main.prs") == []
    assert await editor.definition("main.prs", "@¦word") == [("real.prs", 2, "word")]
    assert [str(each.range) for each in editor.client.diagnostics[editor.uri("wide.prs")]] == ["1:4-1:6"]


async def test_quick_typing_ends_with_the_diagnostics_of_the_last_text(editor):
    await editor.open("a.prs", HEADER)
    line = "first(%X, %Lone) ==> second(%X)."
    for end in range(len(line)):
        editor.type("a.prs", HEADER + line[:end])
        await asyncio.sleep(0.01)
    editor.type("a.prs", HEADER + line + " b(%Too) ==> 0.")
    assert [each[1] for each in await editor.shown("a.prs", 2)] == ["%Lone", "%Too"]


async def test_files_that_include_each_other(editor):
    editor.write({"a.prs": HEADER + "include(b).\n", "b.prs": HEADER + "include(a).\n"})
    [(_, _, message)] = await editor.open("a.prs")
    assert "would never end" in message


async def test_a_loaded_rws_file_knows_the_types_of_its_loader(editor):
    rule = '(rws:defrwschema2 {} t t "on <> :main if type of input is {} then fail endif end")\n'
    editor.write({"main.rws": '(rws:deffstype :animal :cat)\n(load "more")\n'})
    editor.write({"more.lisp": rule.format("a", ":animal")})
    assert await editor.open("more.lisp") == []


async def test_a_logos_mini_is_checked_with_its_folder(editor):
    rule = "stage tran1\n01 N\n01 -01 -1\n{}999\n"
    editor.write({"main.logos": rule.format("-01 000\n"), "mini.logos": rule.format("")})
    assert await editor.open("mini.logos") == []
    [(_, _, message)] = await editor.change("mini.logos", rule.format("").replace("01 -01", "02 -01"))
    assert "no rule of its pattern to delete" in message


async def test_logos_files_that_make_no_grammar_together_are_checked_alone(editor):
    editor.write(dict.fromkeys(("a.logos", "b.logos"), "stage tran1\n01 N\n01 -01 -1\n-01 000\n999\n"))
    assert await editor.open("b.logos") == []


async def test_a_buffer_without_a_file(editor):
    assert [each[:2] for each in await editor.open("untitled:Untitled-1", HEADER + "a(%X) ==> b.")] == [
        (2, "%X")
    ]
    assert await editor.outline("untitled:Untitled-1") == [(2, "a(%X) ==> b")]


async def test_an_empty_file_is_known_by_its_name(editor):
    [(_, _, message)] = await editor.open("new.t1x", "")
    assert message.startswith("broken XML")


async def test_opening_runs_nothing(editor):
    """Each piece of code would make a file, as `xfer check` shows at the end."""

    def touch(name):
        return f"open('{editor.folder / name}.ran', write, S), close(S)"

    code = f""":- {touch("directive")}.
:- initialization(({touch("initialization")})).
:- if(({touch("condition")})).
here(1).
:- elif(({touch("other_condition")})).
not Prolog at all.
:- endif.
:- use_module(library('{"../" * 20}{editor.folder}/library')).
:- use_module(library(clpfd)).
twice(X, Y) :- Y #= 2 * X, here(_), missing(X).
"""
    editor.write(
        {
            "main.prs": HEADER
            + "procedural_attachments = code.\ninclude(own).\na(%X), {twice(%X, %Y)} ==> b(%Y).",
            "code.pl": code,
            "library.pl": f":- module(library, []).\n:- if(({touch('library')})).\n:- endif.\n",
            "own.prs": '" PRS (notation.pl) "\n',
            "notation.pl": f":- {touch('notation')}.\ntransfer_term([]) --> [_].\n",
        }
    )
    assert await editor.open("main.prs") == []
    assert await editor.open("code.pl") == [
        (10, "twice", "missing/1 is not defined, so calling it is an error")
    ]
    [(_, _, message)] = await editor.open("own.prs")
    assert "not checked here" in message
    assert await editor.open("notation.pl") == []
    assert await editor.outline("own.prs") == await editor.outline("code.pl") == []
    assert list(editor.folder.glob("*.ran")) == []
    assert xfer(editor.folder, "check", "main.prs").returncode == 0
    ran = {path.stem for path in editor.folder.glob("*.ran")}
    assert ran == {"directive", "initialization", "condition", "library", "notation"}


async def test_opening_builds_no_database_and_connects_to_none(own_editor):
    rules = HEADER + (
        "external_db(words.db, [words.tsv], [word(+, -)]).\nexternal_db(bound, [], [far(+, -)]).\n"
        "a(%X), {word(%X, %Y), far(%Y, %Z)} ==> b(%Z).\n"
    )
    connections = []

    def refuse(reader, writer):
        connections.append(writer.close())

    async with await asyncio.start_server(refuse, "127.0.0.1", 0) as listener:
        port = listener.sockets[0].getsockname()[1]
        binding = {"XFER_BIND_BOUND": f"postgresql://127.0.0.1:{port}/words?table=far"}
        editor = await own_editor(types.ClientCapabilities(), **binding)
        editor.write({"main.prs": rules, "words.tsv": "cat\tchat\n"})
        assert await editor.open("main.prs") == []
        assert await editor.definition("main.prs", "{wo¦rd") == [("main.prs", 2, "word")]
        first, *_ = await editor.change("main.prs", rules.replace("words.tsv", "other.tsv"))
        assert first[0] == 2 and "there is no file" in first[2]
        assert {path.name for path in editor.folder.iterdir()} == {"main.prs", "words.tsv"}
        assert not connections
        run = ("run", "-r", "main.prs")
        await asyncio.to_thread(xfer, editor.folder, *run, input="a(cat)", env={**os.environ, **binding})
        assert connections and (editor.folder / "words.db").exists()


async def test_an_editor_with_a_root_folder_that_counts_bytes(own_editor):
    general = types.GeneralClientCapabilities(position_encodings=["utf-8"])
    editor = await own_editor(types.ClientCapabilities(general=general))
    editor.write({"far/away/main.prs": HEADER + WORD + "include(../../lex/nouns).\n"})
    editor.write({"lex/nouns.prs": HEADER + "@word(cat, chat).\né(%X) ==> 0.\n"})
    await editor.open("lex/nouns.prs")
    [only] = editor.client.diagnostics[editor.uri("lex/nouns.prs")]
    assert str(only.range) == "2:3-2:5"
    params = types.DocumentSymbolParams(editor.document("lex/nouns.prs"))
    flat = await editor.client.text_document_document_symbol_async(params)
    assert [each.location.range.start.line for each in flat] == [1, 2]


async def test_other_commands_do_not_import_pygls(root):
    script = "import sys; from xfer.cli import main; main(sys.argv[1:]); print('pygls' in sys.modules)"
    command = [sys.executable, "-c", script, "check", root / "rules/en-fr/en-fr.prs"]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "False\n"
