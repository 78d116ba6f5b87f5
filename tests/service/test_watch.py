"""`--watch` follows a rules folder."""

import signal

from servers import HEADER, facts, ok, serve, wait_for


def test_edits_are_loaded_and_mistakes_are_not(tmp_path):
    rules, lexicon = tmp_path / "rules", tmp_path / "outside/lexicon.prs"
    rules.mkdir()
    lexicon.parent.mkdir()
    (rules / "main.prs").write_text(HEADER + "include(../outside/lexicon.prs).\n")
    lexicon.write_text(HEADER + "a ==> one.\n")
    with serve(tmp_path, "--rules", rules, "--watch") as server:

        def gives(fact):
            return facts(server.transfer("main", ["a"])) == [fact]

        first = ok(server.get("/rulesets/main"))["revision"]
        lexicon.write_text(HEADER + "a ==> two.\n")
        wait_for(lambda: gives("two"), 30)
        lexicon.write_text(HEADER + "a ==> ==> three.\n")
        wait_for(lambda: "lexicon.prs:2:7: error" in server.log.read_text(), 30)
        assert gives("two")
        lexicon.write_text(HEADER + "a ==> three.\n")
        wait_for(lambda: gives("three"), 30)

        ok(server.post(f"/rulesets/main@{first}/activate"))
        rules.rename(tmp_path / "previous")
        (rules / "new").mkdir(parents=True)
        (rules / "main.prs").write_bytes((tmp_path / "previous/main.prs").read_bytes())
        (rules / "new/added.prs").write_text(HEADER + "a ==> added.\n")
        wait_for(lambda: server.get("/rulesets/added").status_code == 200, 30)
        assert gives("one"), "a change to another rule set undid the activation"
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(30) == 0
