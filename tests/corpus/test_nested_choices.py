"""Formats that compare contexts, on choices that nest widely or deeply."""

import pytest

import xfer
from commands import HEADER
from xfer.formats.contexts import Contexts

WORD = ["position(var(0),1)", "form(var(0),a)", "top_xml_element(e)", "xml_element(e,t,[])"]


def wide(size):
    """A full binary tree, declared level by level, and every second leaf."""
    choices = [{"alternatives": [f"N{2 * n}", f"N{2 * n + 1}"], "context": f"N{n}"} for n in range(1, size)]
    return choices, range(size, 2 * size, 2)


def deep(size):
    choices = [
        {"alternatives": [f"N{2 * n + 2}", f"N{2 * n + 3}"], "context": f"N{2 * n}"} for n in range(size)
    ]
    return choices, [2 * size]


def test_a_diagram_may_be_deeper_than_pythons_stack():
    contexts = Contexts([{"alternatives": [f"A{n}", f"B{n}"], "context": "1"} for n in range(2000)])
    some, none = (
        contexts.of((op, *(f"{x}{n}" for n in range(2000)))) for op, x in (("or", "A"), ("and", "B"))
    )
    assert contexts.negation(some) == none


@pytest.mark.parametrize(("choices", "leaves"), [wide(128), deep(100)], ids=["wide", "deep"])
@pytest.mark.parametrize(("format", "shown"), [("conllu", "1\ta\tb\t"), ("xml", '<u amb="2"/>')])
def test_a_fact_of_many_leaves_is_written(choices, leaves, format, shown):
    choices = [{**choices[0], "context": "1"}, *choices[1:]]
    inner = ["lemma(var(0),b)", "xml_sub_element(e,f)", "xml_element(f,u,[])"]
    facts = WORD + [{"context": f"N{n}", "fact": fact} for n in leaves for fact in inner]
    assert shown in xfer.transfer(xfer.loads(HEADER), facts=facts, choices=choices, to_format=format).output
