"""The predicates that each format's reader makes. `tests/prs/test_supply.py` holds the readers to them."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from xfer.formats.visible import Predicate


class Vocabulary(NamedTuple):
    predicates: frozenset[Predicate]
    is_attribute: Callable[[str], bool] = lambda name: False
    """Whether a name may be an attribute of the input's own, which is a predicate of two arguments."""
    usual: frozenset[str] = frozenset()
    """Such attributes that are common enough for a name close to one to be a slip."""


def _predicates(text: str) -> frozenset[Predicate]:
    return frozenset((each[:-2], int(each[-1])) for each in text.split())


_WORDS = "position/2 next/2 "
_ATTRIBUTES = """
    PRED SUBJ OBJ OBJ2 OBJ-TH OBJth OBL OBL-AG OBL-COMPAR COMP COMP-EX XCOMP XCOMP-PRED PREDLINK ADJUNCT
    XADJUNCT MOD APP POSS SPEC DET QUANT AQUANT NUMBER TOPIC TOPIC-REL FOCUS FOCUS-INT PRON-REL PRON-INT CHECK
    CASE NUM PERS GEND NATGEND ANIM HUMAN DEF DEIXIS DEGREE TNS-ASP TENSE MOOD ASPECT PERF PROG PASSIVE NEG
    NTYPE NSYN NSEM PSEM COMMON PROPER VTYPE ATYPE PTYPE VFORM PFORM COORD COORD-FORM COORD-LEVEL COMP-FORM
    DET-FORM PRON-FORM PRT-FORM STMT-TYPE CLAUSE-TYPE PRON-TYPE DET-TYPE ADV-TYPE ADJUNCT-TYPE NAME-TYPE
    PROPER-TYPE NUMBER-TYPE QUANT-TYPE POSS-TYPE PASS-TYPE PASS PCASE PREP SPEC-TYPE PRON COUNT
"""

_VOCABULARIES = {
    "conllu": Vocabulary(
        _predicates(
            _WORDS + "form/2 lemma/2 upos/2 xpos/2 feat/2 feat/3 misc/2 misc/3 dep/3 edep/3 empty/1 token/3 "
            "comment/2 comment/3"
        )
    ),
    "apertium": Vocabulary(
        _predicates(
            _WORDS + "lemma/2 tags/2 tail/2 source_lemma/2 source_tags/2 source_tail/2 chunk/1 in_chunk/2 "
            "blank/2 bound_blank/2 last_blank/2"
        )
    ),
    "ana": Vocabulary(
        _predicates(
            _WORDS + "form/2 before/2 after/2 capitals/2 cat/2 failure/2 decomposition/2 underlying/2 root/3 "
            "prefix/3 suffix/3 compound/4 morpheme_cat/3 property/3 feature/3"
        )
    ),
    "rws": Vocabulary(
        _predicates("fs_type/2"), lambda name: name == name.upper() or '"' in name or "|" in name
    ),
    "fs": Vocabulary(
        _predicates("lex_id/2 arg/3 nonarg/3 in_set/2 scopes/2"),
        lambda name: True,
        frozenset(_ATTRIBUTES.split()),
    ),
}

SHOWN_BY = {
    ("include_cstr", "1"): _predicates(
        "phi/2 cproj/2 subtree/4 terminal/3 surfaceform/4 semform_data/4 fspan/3"
    ),
    ("include_eqs", "1"): _predicates("eq/2"),
    ("include_fstr_properties", "1"): _predicates("fstr_property/1"),
    ("include_proj", "1"): _predicates("proj/3"),
    ("include_root_category", "1"): _predicates("rootcategory/1"),
    ("treat_subsumes_as_eq", "0"): _predicates("subsume/2"),
}
"""The parts of an f-structure that rules see only if an option has a certain value."""


def of(format: str) -> Vocabulary | None:
    """None for a format that can hold any fact."""
    return _VOCABULARIES.get(format)
