"""Records what a released commit stores and answers. Run it with the Python of a checkout of that commit:

    CHECKOUT/.venv/bin/python tests/release/record.py tests/release/COMMIT

It answers the questions in that folder's `.jsonl` files, on a server started with its `serve.flags`.
To hold a new release, copy those files from the last one and add to them. A rule store or a database
that the folder already has is kept. The files in `inputs` are shared by all releases: add, but never edit.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from release import replay  # noqa: E402
from servers import XFER, environment, ok, serve  # noqa: E402

# A store holds the path of the operator's rules, so they are loaded from one that names no machine.
SCRATCH = Path("/tmp/xfer-release")
UPLOADS = [
    ("name=pets", ["pets.prs"]),
    ("name=pets", ["pets-2.prs"]),
    ("name=pets", ["pets-3.prs"]),
    ("name=Kätzchen 猫", ["main.prs", "lex/nouns.prs"]),
    ("name=warned", ["warned.prs"]),
    ("name=lookup", ["lookup.prs", "lexicon.pdb"]),
    ("name=sourced", ["sourced.prs", "noun.csv", "verbs.pl"]),
    ("", ["words.dix"]),
    ("", ["chunker.t1x"]),
    ("", ["interchunk.t2x"]),
    ("", ["postchunk.t3x"]),
    ("", ["order.sentrans"]),
    ("", ["book.rws"]),
    ("", ["grammar/rules.logos", "grammar/tables.logos"]),
]


def build_database(release):
    sources = ["noun.csv", "verbs.pl", "--record", "noun(+,-)", "--record", "verb(+,+,-)"]
    command = [XFER, "db", "build", release / "lexicon.pdb", *sources]
    subprocess.run(command, cwd=replay.HERE / "inputs", check=True)


def fill_store(release):
    SCRATCH.mkdir()
    try:
        replay.workplace(SCRATCH, release)
        with serve(SCRATCH, "--rules", "operator", "--data", "store") as server:
            for query, form in UPLOADS:
                answer = replay.request(server, SCRATCH, {"request": f"POST /load?{query}", "form": form})
                assert answer["status"] == 200, answer
            second = ok(server.get("/rulesets/pets"))["revisions"][1]
            ok(server.post(f"/rulesets/pets@{second}/activate"))
        shutil.copytree(SCRATCH / "store", release / "store")
    finally:
        shutil.rmtree(SCRATCH)


def parts(answer, names):
    """The named parts of an answer. `body.output` is a part of a part."""
    if isinstance(answer, list):
        return [parts(each, names) for each in answer]
    kept = {}
    for name in dict.fromkeys(name.partition(".")[0] for name in names):
        inner = [each.partition(".")[2] for each in names if each.startswith(name + ".")]
        if name in answer:
            kept[name] = parts(answer[name], inner) if inner else answer[name]
    return kept


def write(path, cases, answers):
    with path.open("w", encoding="utf-8") as file:
        for case, answer in zip(cases, answers, strict=True):
            kept = parts(answer, case.get("only", answer))
            print(json.dumps(case | {"answer": replay.promised(kept)}, ensure_ascii=False), file=file)


def main(release):
    if not (release / "lexicon.pdb").exists():
        build_database(release)
    if not (release / "store").exists():
        fill_store(release)
    with tempfile.TemporaryDirectory() as scratch:
        folder = replay.workplace(Path(scratch), release)
        shutil.copytree(release / "store", folder / "store")
        with serve(folder, *replay.text(release / "serve.flags").split()) as server:
            for path in (release / "stored.jsonl", release / "requests.jsonl"):
                cases = replay.read(path)
                write(path, cases, [replay.request(server, folder, case) for case in cases])
        for path in (release / "commands.jsonl", release / "calls.jsonl"):
            write(path, replay.read(path), replay.in_a_process(path, folder, environment(folder)))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
