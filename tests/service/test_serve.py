"""Starting and stopping `xfer serve`."""

import signal
import socket
import subprocess

from servers import HEADER, XFER, environment, facts, ok, serve


def failure(folder, *flags, **variables):
    """What a server that must not start says."""
    command = [XFER, "serve", "--port", "0", "--workers", "1", *map(str, flags)]
    done = subprocess.run(
        command, env=environment(folder, **variables), capture_output=True, text=True, timeout=30
    )
    assert (done.returncode, done.stdout) == (1, "")
    assert "Traceback" not in done.stderr
    return done.stderr


def test_a_rules_folder_replaces_the_examples_and_ctrl_c_stops_the_server(tmp_path):
    rules = tmp_path / "rules"
    (rules / "pair").mkdir(parents=True)
    (rules / "pair/main.prs").write_text(HEADER + "ruleset = pair.\ninclude(lexicon.prs).\n")
    (rules / "pair/lexicon.prs").write_text(HEADER + "a(%X) ==> b(%X).\n")
    (rules / "plain.txt").write_text(HEADER + "b(%X) ==> c(%X).\n")
    (rules / "notes.txt").write_text("Not rules.\n")
    with serve(tmp_path, env=environment(tmp_path, XFER_RULES=str(rules), LC_ALL="C")) as server:
        assert [each["name"] for each in ok(server.get("/rulesets"))["rulesets"]] == ["pair", "plain"]
        assert facts(server.transfer(["pair", "plain"], ["a(é)"])) == ["c(é)"]
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(30) == 0


def test_broken_rules_stop_the_start(tmp_path):
    (tmp_path / "broken.prs").write_text(HEADER + "a ==> ==> b.\n")
    assert "broken.prs:2:7: error:" in failure(tmp_path, "--rules", tmp_path)


def test_a_missing_rules_folder(tmp_path):
    assert "cannot read" in failure(tmp_path, "--rules", tmp_path / "absent")


def test_a_port_in_use(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in failure(tmp_path, "--port", taken.getsockname()[1])


def test_a_bad_setting_is_named_as_it_was_given(tmp_path):
    said = failure(tmp_path, "--timeout", "soon", XFER_MAX_FACTS="0")
    assert "--timeout is 'soon'" in said and "XFER_MAX_FACTS is '0'" in said


def test_without_prolog_it_says_what_to_install(tmp_path):
    absent = {"LIBSWIPL_PATH": str(tmp_path / "libswipl.so"), "SWI_HOME_DIR": str(tmp_path)}
    assert "swi-prolog-nox" in failure(tmp_path, **absent)
