"""The routes of APy and LibreTranslate, against `apertium` itself."""

import io
import random
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from libretranslatepy import LibreTranslateAPI

from servers import ok, refusal, serve

MODES = Path("/usr/share/apertium/modes")
pytestmark = pytest.mark.skipif(
    not all((MODES / f"{name}.mode").exists() for name in ("eng-spa", "spa-cat", "es-pt")),
    reason="needs Debian's apertium-eng-spa, apertium-spa-cat and apertium-es-pt",
)
DOG = "The dog sleeps."
SENTENCES = [
    "The big houses are white.",
    "THE CAT",
    "he said that she would",
    "John's zorblax isn't here?",
    "A [bracket], ^a/b<n>$, @home \\ {x} *star #1",
    "  Two lines\nof the café's menu. ",
    "Is it",
    "$(echo no) `echo no`; [@/no/such/file]",
]


def apertium(text, *arguments):
    command = ["apertium", *arguments]
    return subprocess.run(command, input=text.encode(), capture_output=True, check=True).stdout.decode()


def translated(reply):
    return ok(reply)["responseData"]["translatedText"]


def explanation(reply, status=400):
    assert reply.status_code == reply.json()["code"] == status, reply.text
    assert set(reply.json()) == {"status", "code", "message", "explanation"}
    return reply.json()["explanation"]


def apy(server, q, **fields):
    return server.post("/translate", data={"langpair": "eng|spa", "q": q} | fields)


def libre(server, q, **fields):
    return server.post("/translate", json={"q": q, "source": "en", "target": "es"} | fields)


@pytest.fixture(scope="module")
def dog():
    return apertium(DOG, "eng-spa")


def test_each_sentence_is_translated_as_if_alone_in_any_order(server):
    expected = {text: apertium(text, "eng-spa") for text in SENTENCES}
    order = SENTENCES * 8
    random.Random(1).shuffle(order)
    with ThreadPoolExecutor(4) as clients:
        replies = list(clients.map(lambda text: translated(apy(server, text, format="txt")), order))
    assert replies == [expected[text] for text in order]


def test_the_announced_line_translates(server):
    line = next(line for line in server.log.read_text().splitlines() if "/translate?" in line)
    reply = server.get(line.split("'")[1])
    assert ok(reply) == {
        "responseData": {"translatedText": "Las casas blancas son pequeñas."},
        "responseDetails": None,
        "responseStatus": 200,
    }


def test_a_url_may_have_raw_letters_and_is_never_cut(server):
    def curl(*texts):
        urls = [f"{server.url}/translate?langpair=es|en&q={text}".encode() for text in texts]
        return subprocess.run(["curl", "-s", "--noproxy", "*", *urls], capture_output=True, text=True).stdout

    assert curl("el+niño", "el+niño").count(apertium("el niño", "spa-eng")) == 2
    assert "more than 65535 bytes" in curl("a+" * 40_000)


def test_apy_fields(server, dog):
    html = "<p title='the dog'>The <b>small</b> child &amp; a zorblax</p>"
    assert translated(apy(server, html)) == apertium(html, "-f", "html-noent", "eng-spa")
    assert translated(apy(server, html, format="html", markUnknown="no")) == apertium(
        html, "-uf", "html", "eng-spa"
    )
    assert translated(apy(server, DOG, langpair="en_GB|es", rank="1", deformat="txt", key="any")) == dog
    assert translated(apy(server, "El perro.", langpair="spa|por")) == apertium("El perro.", "es-pt")
    assert translated(apy(server, "")) == ""
    form = {"langpair": (None, "eng|spa"), "q": (None, DOG)}
    assert translated(server.post("/translate", files=form)) == dog
    assert "perro" in translated(apy(server, "The cat\0 and the dog"))
    assert translated(apy(server, DOG)) == dog


def test_a_long_text_is_whole(server):
    assert translated(apy(server, "I see the dog. " * 4000 + "The end.")).count("perro") == 4000


def test_apy_errors(server):
    assert explanation(server.get("/translate?q=a")) == "Missing argument langpair"
    assert explanation(server.get("/translate?langpair=en|es")) == "Missing argument q"
    assert explanation(apy(server, DOG, langpair="eng")) == "That pair is invalid, use e.g. eng|spa"
    assert "apertium-nno-nob" in explanation(apy(server, DOG, langpair="nn|nb"))
    for fields in ({"format": "none"}, {"markUnknown": "perhaps"}, {"langpair": f"{MODES}/eng|spa.mode"}):
        assert explanation(apy(server, DOG, **fields))
    assert "max_text is 1000000" in explanation(apy(server, "a" * 1_000_001), 413)


def test_jsonp_is_only_for_allowed_pages(server):
    assert server.get("/listPairs?callback=f.g").text.startswith('f.g({"responseData"')
    assert explanation(server.get("/listPairs?callback=alert(1)"))
    assert "--cors-origin" in explanation(
        server.get("/list?callback=f", headers={"Sec-Fetch-Site": "cross-site"}), 403
    )


def test_lists(server):
    def pairs(path):
        return [tuple(each.values()) for each in ok(server.get(path))["responseData"]]

    assert {("eng", "spa"), ("spa", "eng_US"), ("spa", "por")} <= set(pairs("/listPairs"))
    assert pairs("/list?q=pairs") == pairs("/listPairs")
    assert ("eng", "cat") in pairs("/listPairs?src=eng")
    assert ("es", "pt_BR") in pairs("/listPairs?include_deprecated_codes")
    assert ok(server.get("/list?q=taggers")) == {}
    languages = {each["code"]: each for each in ok(server.get("/languages"))}
    assert languages["es"]["name"] == "Spanish"
    assert {"en", "pt-BR"} <= set(languages["es"]["targets"])


def test_chains(server):
    expected = apertium(apertium("Los perros.", "spa-eng"), "eng-spa")
    reply = server.get("/translateChain", params={"langpairs": "es|en|es", "q": "Los perros."})
    assert ok(reply)["responseData"] == {
        "translatedText": expected,
        "translationChain": ["spa", "eng", "spa"],
    }
    found = ok(server.get("/translateChain?langpairs=eng|por"))["responseData"]
    assert found == {"translationChain": ["eng", "spa", "por"]}
    assert explanation(server.get("/translateChain?langpairs=eng|nob")).startswith(
        "No path found for eng-nob"
    )
    assert explanation(server.get("/translateChain?langpairs=eng")).startswith("Need at least two")


def test_documents(server, dog):
    def send(name, data):
        return server.post("/translateDoc", data={"langpair": "eng|spa"}, files={"file": (name, data)})

    assert send("a.txt", DOG).text == dog
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.text")
        archive.writestr("content.xml", f"<text:p>{DOG}</text:p>")
    reply = send("upload", packed.getvalue())
    assert "perro" in zipfile.ZipFile(io.BytesIO(reply.content)).read("content.xml").decode()
    assert explanation(send("a.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")).startswith("Invalid file type")
    assert "one file" in explanation(server.post("/translateDoc", data={"langpair": "eng|spa"}))


def test_libretranslate(server, dog):
    assert ok(libre(server, DOG, api_key="")) == {"translatedText": dog}
    assert ok(libre(server, [DOG, "", "zorblax"], alternatives=2)) == {
        "translatedText": [dog, "", "zorblax"],
        "alternatives": [[], [], []],
    }
    assert ok(libre(server, "<i>The child</i>", format="html"))["translatedText"] == "<i>El niño</i>"
    detected = {"confidence": 100, "language": "en"}
    assert ok(libre(server, DOG, source="auto")) == {"translatedText": dog, "detectedLanguage": detected}
    for fields, said in (
        ({"q": ""}, "missing q"),
        ({"q": [1]}, "list of texts"),
        ({"target": None}, "missing target"),
        ({"source": "nn", "target": "nb"}, "apertium-nno-nob"),
        ({"format": "pdf"}, "pdf format is not supported"),
        ({"alternatives": "many"}, "not a number"),
    ):
        reply = libre(server, **{"q": DOG} | fields)
        assert (reply.status_code, list(reply.json())) == (400, ["error"])
        assert said in reply.json()["error"]


def test_a_trace_has_every_stage(server, dog):
    reply = ok(server.post("/trace", json={"pipeline": "eng-spa", "input": DOG, "why": ["transfer:1"]}))
    stages = {each["name"]: each["output"] for each in reply["stages"]}
    assert reply["text"] == dog
    assert "^dog<n><sg>/perro<n>" in stages["bilingual"]
    assert {"transfer", "interchunk"} <= {event["stage"] for event in reply["trace"]}
    (word,) = (each for each in reply["words"] if each["source"] == ["dog"])
    assert reply["text"][word["start"] : word["end"]] == "perro"
    assert {"transfer", "interchunk"} <= {step["stage"] for step in word["steps"] if step.get("line")}
    assert "/usr/" not in str(reply)
    assert ok(server.post("/trace?pipeline=eng-spa&why=transfer:1", content=DOG)) == reply
    assert refusal(server.post("/trace?pipeline=nno-nob", content=DOG), 404)["code"] == "unknown_pipeline"
    assert "`input`" in refusal(server.post("/trace", json={"pipeline": "eng-spa"}))["message"]


def test_tokens_metrics_and_a_real_client(tmp_path, dog, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with serve(tmp_path, "--modes", MODES, "--transfer-token", "secret") as server:
        assert "--transfer-token" in explanation(apy(server, DOG, key="wrong"), 401)
        assert libre(server, DOG).status_code == 401
        for path in ("/languages", "/listPairs", "/list", "/translateChain", "/translateDoc", "/detect"):
            assert server.post(path, content="{").status_code == 401
        assert translated(apy(server, DOG, key="secret")) == dog
        assert ok(server.get("/listPairs", auth=("weblate", "secret")))["responseData"]
        client = LibreTranslateAPI(server.url, "secret")
        assert client.translate(DOG, "en", "es") == dog
        assert "es" in [each["code"] for each in client.languages()]
        assert client.detect("Los perros duermen en la calle.")[0]["language"] == "es"
        metrics = server.get("/metrics", headers={"Authorization": "Bearer secret"}).text
        assert 'xfer_translation_seconds_count{pipeline="eng-spa"}' in metrics
        assert 'xfer_requests_total{route="/translate",status="401"} 2' in metrics
    assert "secret" not in server.log.read_text()


def test_ranking(server):
    text, ranked = "The party left the station.", "El partido dejó la estación."
    assert translated(apy(server, text, rank="1")) == ranked
    assert translated(apy(server, text, model="builtins:len")) == apertium(text, "eng-spa") != ranked
    reply = ok(libre(server, text, alternatives=3))
    assert reply["translatedText"] == ranked and len({ranked, *reply["alternatives"]}) == 4


def test_the_operator_names_a_model_for_a_language(tmp_path):
    (terms := tmp_path / "terms.py").write_text("def score(text):\n    return text.count('comisaría')\n")
    (tmp_path / "eng-glg.toml").write_text('extends = "eng-spa"\nlanguage = "glg"\n')
    (tmp_path / "eng-spa.toml").write_text('extends = "eng-spa"\n')
    with serve(tmp_path, "--workers", 1, "--modes", tmp_path, "--model", f"es={terms}:score") as server:
        assert translated(apy(server, "the station", rank="1")) == "La comisaría"
        assert translated(apy(server, "the station")) == "La #canal"
        assert "no word frequencies" in explanation(apy(server, DOG, langpair="eng|glg", rank="1"))
        reply = ok(libre(server, "the station", target="gl", alternatives=2))
        assert reply == {"translatedText": "La canal", "alternatives": []}
