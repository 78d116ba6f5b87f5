"""Which Debian package has a missing program or language pair."""

from __future__ import annotations

import os
import re

_PAIRS = (
    "afr-nld arg-cat bel-rus br-fr cat-ita cat-srd dan-nor en-gl eng-cat eng-spa eo-ca eo-en eo-es eo-fr "
    "es-gl es-pt es-ro eu-en eu-es fr-es fra-cat fra-frp hbs-eng hbs-mkd hbs-slv ind-zlm isl-eng isl-swe "
    "mkd-bul mkd-eng nno-nob oc-ca oc-es oci-fra pol-szl por-cat pt-gl rus-ukr spa-arg spa-ast spa-cat "
    "spa-ita srd-ita swe-dan swe-nor urd-hin "
)
_RENAMED = {
    "af-nl": "afr-nld", "ca-it": "cat-ita", "en-ca": "eng-cat", "en-es": "eng-spa", "id-ms": "ind-zlm",
    "is-sv": "isl-swe", "mk-bg": "mkd-bul", "mk-en": "mkd-eng", "pt-ca": "por-cat", "es-ast": "spa-ast",
    "es-ca": "spa-cat", "es-it": "spa-ita",
}  # fmt: skip
"""Debian's packages of these older names only install the newer ones."""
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
    if program.endswith("-j"):  # Some modes name the Java ports, which those packages lack.
        return None
    return next(
        (name for start, name in _PROGRAMS.items() if os.path.basename(program).startswith(start)), None
    )


def of_pair(name: str) -> str | None:
    """One package has both directions of a pair, and their variants."""
    languages = sorted(re.sub(r"_[^-]*", "", name).split("-"))
    found = next(
        (pair for pair in [*_PAIRS.split(), *_RENAMED] if sorted(pair.split("-")) == languages), None
    )
    return found and f"apertium-{_RENAMED.get(found, found)}"
