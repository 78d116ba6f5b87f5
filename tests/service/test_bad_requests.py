"""Whatever is sent, the reply is a result or a deliberate error in the envelope."""

import json

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from servers import HEADER, refusal

JSON = {"Content-Type": "application/json"}
GOOD = {"ruleset": "en_fr", "facts": ["a(1)"]}
RULES = HEADER + "a ==> b.\n"


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("", "not JSON"),
        ('{"ruleset": }', "not JSON"),
        ("[]", "must be an object"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        ('{"ruleset": "a", "ruleset": "b"}', "twice"),
        ('{"ruleset": "\\ud800"}', "surrogate"),
        ('{"timeout": NaN}', "NaN"),
        ('{"ruleset": "en_fr", "facts": [], "timeout": 1e999}', "too large"),
        ('{"facts": []}', "`ruleset` is missing"),
        ('{"ruleset": "en_fr"}', "either `facts` or `input`"),
        ('{"ruleset": "en_fr", "fact": []}', "did you mean `facts`"),
        ('{"ruleset": "en_fr", "facts": ["a", 3]}', "`facts[1]`"),
        ('{"ruleset": "en_fr", "facts": [], "to": "pdf"}', "pdf"),
        ('{"ruleset": "en_fr", "facts": [{"context": "Z9", "fact": "a"}]}', "Z9"),
    ],
)
def test_a_bad_request_object(server, body, said):
    assert said in refusal(server.post("/transfer", content=body, headers=JSON))["message"]


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("", "name the rule set"),
        ("ruleset=%ff", "not UTF-8"),
        ("ruleset=en_fr&readings=many", "`readings`"),
        ("ruleset=en_fr&timeout=0", "`timeout`"),
        ("ruleset=en_fr&to=fs&to=xfr", "twice"),
        ("ruleset=en_fr&option=no_select", "NAME=VALUE"),
    ],
)
def test_a_bad_query(server, query, said):
    assert said in refusal(server.post(f"/transfer?{query}", content="a(1)"))["message"]


def test_a_misspelt_option_warns(server):
    reply = server.post("/transfer?ruleset=en_fr&no_selct=1", content="a(1)")
    assert "did you mean no_select?" in reply.headers["Xfer-Warnings"]


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({}, "one way"),
        ({"source": RULES, "files": {"a.prs": RULES}}, "one way"),
        ({"source": RULES, "name": "a@b"}, "cannot name"),
        ({"source": RULES, "formalism": "cobol"}, "cobol"),
        ({"files": {"../a.prs": RULES}}, "inside the upload"),
        ({"files": {"a.prs": RULES}, "entry": "b.prs"}, "not among the files"),
    ],
)
def test_a_bad_load(server, fields, said):
    assert said in refusal(server.post("/load", json={"name": "bad"} | fields))["message"]


@pytest.mark.parametrize("route", ["/load", "/transfer"])
def test_json_without_its_content_type_gets_a_hint(server, route):
    body = json.dumps(GOOD if route == "/transfer" else {"source": RULES})
    assert "Content-Type" in refusal(server.post(route, content=body))["message"]


@pytest.mark.parametrize("boundary", ["", "; boundary=b", "; boundary=" + "b" * 500], ids=len)
@pytest.mark.parametrize("body", [b"nonsense", b"--b\r\nContent-Disposition: form-data\r\n\r\ncut short"])
def test_a_broken_form(server, boundary, body):
    reply = server.post("/load", content=body, headers={"Content-Type": "multipart/form-data" + boundary})
    assert "multipart" in refusal(reply)["message"]


def test_wrong_routes_use_the_envelope(server):
    assert refusal(server.get("/nowhere"), 404)["code"] == "not_found"
    assert refusal(server.get("/transfer"), 405)["code"] == "method_not_allowed"


def answered(reply):
    if reply.status_code != 200:
        assert reply.status_code in (404, 413, 422), reply.text
        refusal(reply, reply.status_code)


WORDS = ["1", "0", "A1", "not(A1)", "a(1)", "PRED(var(0),see)", "json", "fs", "xfr", "facts", "'", "\\", "\0"]
KEYS = ["context", "fact", "alternatives", "no_select", "conflict_resolution_limit", "include_cstructure"]
FIELDS = "facts choices nogood input from to options state history disable readings why".split()  # noqa: SIM905
VALUES = st.recursive(
    st.sampled_from([*WORDS, None, True, 0, 1, -1, 0.5, 10**30, 10**200]) | st.text(max_size=6),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=2),
    max_leaves=4,
)
PIECES = [
    *WORDS,
    *'(),.[]"%`+-@|{};\n é',
    "==>",
    "?=>",
    "::",
    ":=",
    "%X",
    "cf(",
    "choice(",
    "fstructure(",
    "xfr(",
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=10).map("".join)
seeded = settings(max_examples=200, derandomize=True, deadline=None, database=None)


@seeded
@given(field=st.sampled_from(FIELDS), value=VALUES, route=st.sampled_from(["/transfer", "/trace"]))
def test_any_value_in_any_field(server, field, value, route):
    answered(server.post(route, json=GOOD | {field: value}))


@seeded
@given(body=TEXTS.map(str.encode) | st.binary(max_size=20), form=st.sampled_from(["", "fs", "xfr", "json"]))
def test_any_input(server, body, form):
    answered(server.post("/transfer?ruleset=en_fr" + (form and f"&from={form}"), content=body))


@seeded
@given(text=TEXTS)
@example(text="a ==> ==> a mistake in a long statement that has no full stop")
def test_any_rules(server, text):
    answered(server.post("/load?name=random", content=HEADER + text))
