"""Which Debian package has a missing program or language pair."""

from __future__ import annotations

import os
import re

_PAIRS = (
    "af-nl afr-nld arg-cat bel-rus br-fr ca-it cat-ita cat-srd dan-nor en-ca en-es en-gl eng-cat eng-spa "
    "eo-ca eo-en eo-es eo-fr es-ast es-ca es-gl es-it es-pt es-ro eu-en eu-es fr-es fra-cat fra-frp "
    "hbs-eng hbs-mkd hbs-slv id-ms ind-zlm is-sv isl-eng isl-swe mk-bg mk-en mkd-bul mkd-eng nno-nob "
    "oc-ca oc-es oci-fra pol-szl por-cat pt-ca pt-gl rus-ukr spa-arg spa-ast spa-cat spa-ita srd-ita "
    "swe-dan swe-nor urd-hin "
)
_PROGRAMS = {
    "lt-": "lttoolbox",
    "lrx-": "apertium-lex-tools",
    "lsx-": "apertium-separable",
    "rtx-": "apertium-recursive",
    "cg-": "cg3",
    "vislcg3": "cg3",
    "hfst-": "hfst",
    "apertium-anaphora": "apertium-anaphora",
    "apertium": "apertium",
}


def of_program(program: str) -> str | None:
    return next(
        (name for start, name in _PROGRAMS.items() if os.path.basename(program).startswith(start)), None
    )


def of_pair(name: str) -> str | None:
    """One package has both directions of a pair, and their variants."""
    languages = sorted(re.sub(r"_[^-]*", "", name).split("-"))
    return next((f"apertium-{pair}" for pair in _PAIRS.split() if sorted(pair.split("-")) == languages), None)
