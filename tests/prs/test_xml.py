"""XML output, read back by a real parser."""

from xml.etree import ElementTree

import pytest

import xfer
from xfer.terms.notation import escape

TOP = "top_xml_element(r)\n"
ROOT = TOP + "xml_element(r,root,[])\n"
PACKED = f"""choice([A1,A2],1)
choice([B1,B2],A1)
{ROOT}
cf(A1,xml_sub_element(r,a)), xml_element(a,a,[])
xml_sub_element(a,b), cf(A1,xml_element(b,same,[]))
xml_sub_element(a,c), cf(B1,xml_element(c,fewer,[])), cf(B2,xml_element(c,rest,[]))
cf(A2,xml_sub_element(a,d)), xml_element(d,never,[])
cf(or(B1,B2),xml_sub_element(r,e)), xml_element(e,again,[])
"""


@pytest.fixture
def write(prs):
    return lambda text, **options: xfer.transfer(prs(), text, to_format="xml_file", options=options)


def test_elements_content_and_children(write):
    facts = f"""{TOP}xml_element(r,s,[attr(n,1),attr(xml:lang,f(x))],[xml_elem(head,[])]), other(fact)
        xml_sub_element(r,var(10)), xml_sub_element(r,var(9)), xml_element(var(9),v,[])
        xml_element(var(10),np,[],[an` ,xml_elem(n,[],[owl])])"""
    assert write(facts).output == (
        '<s n="1" xml:lang="f(x)">\n  <head/>\n  <v/>\n  <np>an <n>owl</n></np>\n</s>\n'
    )


@pytest.mark.parametrize("text", ["<a>&amp;\"'", "]]>", "a\tb\nc", "é 猫 🦉"])
def test_text_survives(write, text):
    root = ElementTree.fromstring(
        write(f"{TOP}xml_element(r,t,[attr(a,{escape(text)})],[{escape(text)}])").output
    )
    assert (root.get("a"), root.text) == (text, text)


@pytest.mark.parametrize(("full", "labels"), [(0, ["2", "3", "4"]), (1, ["A1", "B1", "B2"])])
def test_amb_marks_what_is_in_fewer_readings_than_its_parent(write, full, labels):
    result = write(PACKED, print_full_xml_choices=full)
    found = {element.tag: element.get("amb") for element in ElementTree.fromstring(result.output).iter()}
    a, fewer, rest = labels
    assert found == {"root": None, "a": a, "same": None, "fewer": fewer, "rest": rest, "again": a}
    assert not result.warnings


def test_an_optional_rule_gives_two_roots(prs):
    rules = prs("xml_element(r,root,[]) ?=> xml_element(r,other,[]).")
    root = ElementTree.fromstring(xfer.transfer(rules, ROOT, to_format="xml").output)
    assert (root.tag, [(each.tag, each.get("amb")) for each in root]) == (
        "elements",
        [("other", "2"), ("root", "3")],
    )


def test_a_child_without_an_element_is_a_warning(write):
    result = write(ROOT + "xml_sub_element(r,lost)")
    assert result.output == "<root/>\n"
    assert "lost is left out" in result.warnings[0].message


@pytest.mark.parametrize(
    ("facts", "words"),
    [
        ("a", "needs a fact top_xml_element"),
        (TOP, "r has no xml_element"),
        (ROOT + "nogood(1)", "no reading"),
        (ROOT + "xml_sub_element(r,a), xml_element(a,a,[]), xml_sub_element(a,r)", "r > a > r"),
        (TOP + "xml_element(r,1st,[])", "cannot be the name"),
        (TOP + "xml_element(r,t,[attr(a` b,c)])", "cannot be the name"),
        (TOP + "xml_element(r,t,[attr(a,b),attr(a,c)])", "two attributes a"),
        (TOP + "xml_element(r,t,[attr(a,b\x01)])", "U.0001"),
        (TOP + "xml_element(r,t,none)", "must be a list"),
        (TOP + "xml_element(r,t,[a])", "not attr"),
        (TOP + "xml_element(r,t)", "is not top_xml_element"),
    ],
)
def test_what_cannot_be_xml_is_an_error(write, facts, words):
    with pytest.raises(xfer.RunError, match=words):
        write(facts)


@pytest.mark.parametrize(
    ("stated", "words"), [("xml", "cannot read the format 'xml'"), (None, "output format only")]
)
def test_xml_is_not_an_input(prs, stated, words):
    with pytest.raises(xfer.InputError, match=words):
        xfer.transfer(prs(), '<s n="1"/>', from_format=stated)
