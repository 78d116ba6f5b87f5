"""What judges a translation: word frequencies, an n-gram model, or a user's function."""

from __future__ import annotations

import importlib
import importlib.util
import math
import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, SupportsFloat

from xfer.errors import SetupError
from xfer.pipelines.definition import RANK, CannotRank, Score, StageError
from xfer.pipelines.stamps import Stamps

_FUNCTION = re.compile(r"(.+\.py|\w+(?:\.\w+)*):(\w+)")
_TOKEN = re.compile(r"\w+|\S")
_RAREST = -7.0
"""The most that a word outside a model gets, as a logarithm to base ten."""
_WORDFREQ_CODES = {"sr": "sh", "hr": "sh", "bs": "sh", "no": "nb", "tl": "fil"}


@dataclass(frozen=True)
class Scorer:
    score: Score
    reach: int = sys.maxsize
    """How many words it needs on each side of the one in question."""
    needs_priors: bool = False
    """Whether it sees no context, and so needs the evidence of `entries.prior` too."""


_loaded: dict[tuple[str, str], tuple[Scorer, Stamps]] = {}


def load(model: str | Score, folder: str) -> Scorer:
    """`model` must be the operator's: it may name code. Its path or module is looked for in `folder`."""
    if callable(model):
        return Scorer(_checked(model, getattr(model, "__name__", type(model).__name__)))
    if (known := _loaded.get((model, folder))) and known[1].are_current():
        return known[0]
    path, function = locate(model, folder)
    stamps = Stamps([path])
    scorer = _function(model.rpartition(":")[0], path, function, folder) if function else _ngrams(path)
    _loaded[model, folder] = scorer, stamps
    return scorer


def locate(model: str, folder: str) -> tuple[str, str | None]:
    """A model's file; or the file that its module would have in `folder`, and its function."""
    path = os.path.join(folder, model)
    if os.path.isfile(path) and not path.endswith(".py"):
        return path, None
    if named := _FUNCTION.fullmatch(model):
        file = named[1] if named[1].endswith(".py") else named[1].replace(".", os.sep) + ".py"
        return os.path.join(folder, file), named[2]
    raise SetupError(f"the model {model} is neither an ARPA or KenLM file, nor written as MODULE:FUNCTION")


@cache
def frequencies(language: str | None) -> Scorer:
    advice = "name a model of that language with --model"
    if not language:
        raise CannotRank(f"the target language is not known: state `language` in a TOML file, or {advice}")
    try:
        import langcodes
        import wordfreq
    except ImportError:
        raise CannotRank("ranking needs the package wordfreq: pip install 'xfer-server[rank]'") from None
    code = language.partition("_")[0]
    if langcodes.tag_is_valid(code):
        code = langcodes.Language.get(code).language or code
    code = _WORDFREQ_CODES.get(code, code)
    if code not in wordfreq.available_languages("small"):
        raise CannotRank(f"wordfreq has no word frequencies for {language}; {advice}")
    try:
        wordfreq.tokenize("a", code)
    except ImportError:
        raise CannotRank(f"ranking for {language} needs more: pip install 'wordfreq[cjk]'") from None

    def score(text: str) -> float:
        words = wordfreq.tokenize(text, code)
        return sum(math.log10(wordfreq.word_frequency(word, code, "small", 10**_RAREST)) for word in words)

    return Scorer(score, 0, needs_priors=True)


def _ngrams(path: str) -> Scorer:
    try:
        import kenlm
    except ImportError:
        raise SetupError("an n-gram model needs kenlm: pip install 'xfer-server[kenlm]'") from None
    config = kenlm.Config()
    config.show_progress, config.arpa_complain = False, kenlm.ARPALoadComplain.NONE
    try:
        model = kenlm.Model(path, config)
    except (OSError, UnicodeError) as fault:
        reason = re.sub(r"(?s).* threw \w+(?: because `.*?')?\.\s*(.*)\)", r"\1", str(fault))
        raise SetupError(f"cannot read {path} as an ARPA or KenLM model: {reason:.300}") from None

    def known(word: str) -> list[str]:
        """The model's text may have been lower-cased, and its punctuation split off."""
        if forms := [form for form in (word, word.lower()) if form in model]:
            return forms[:1]
        parts = _TOKEN.findall(word)
        return [form for part in parts for form in known(part)] if len(parts) > 1 else parts

    def score(text: str) -> float:
        scores = model.full_scores(" ".join(form for word in text.split() for form in known(word)))
        return float(sum(min(each, _RAREST) if is_unknown else each for each, _, is_unknown in scores))

    return Scorer(score, model.order + 1)


def _function(module: str, path: str, name: str, folder: str) -> Scorer:
    sys.path.insert(0, folder)
    try:
        # A file is read under a name of its own, since two folders may have modules of one name.
        spec = importlib.util.spec_from_file_location(f"xfer_scorer_{abs(hash(path))}", path)
        if spec and spec.loader and (os.path.isfile(path) or module.endswith(".py")):
            found = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(found)
        else:
            found = importlib.import_module(module)
    except Exception as fault:
        raise SetupError(f"cannot import {module}: {type(fault).__name__}: {fault}") from fault
    finally:
        sys.path.remove(folder)
    if not callable(function := getattr(found, name, None)):
        raise SetupError(f"{module} has no function {name}")
    return Scorer(_checked(function, f"{module}:{name}"))


def _checked(function: Callable[[str], Any], name: str) -> Score:
    def score(text: str) -> float:
        try:
            value = function(text)
        except Exception as fault:
            what = f"failed: {name} raised {type(fault).__name__} on {text!r:.80}: {fault}"
            raise StageError.of(RANK, what) from fault
        if not isinstance(value, SupportsFloat) or not math.isfinite(value):
            what = f"failed: {name} gave {value!r:.80} for {text!r:.80}, not a finite number"
            raise StageError.of(RANK, what)
        return float(value)

    return score
