"""Compares two translations of one text by chrF and BLEU, with a paired bootstrap."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from xfer.errors import InputError, SetupError

_CHRF = "chrF"


class Text(NamedTuple):
    """A sentence on each line."""

    name: str
    lines: list[str]


class Measure(NamedTuple):
    """`interval` holds the middle 95% of the gains in the resampled test sets."""

    baseline: float
    candidate: float
    gain: float
    interval: tuple[float, float]
    signature: str


class Change(NamedTuple):
    """A line that the two translate differently. `gain` is in the chrF of that line alone."""

    line: int
    gain: float


class Comparison(NamedTuple):
    measures: dict[str, Measure]
    changes: list[Change]
    """The greatest gain first."""


def check_lengths(texts: Sequence[Text]) -> None:
    first = texts[0]
    for other in texts[1:]:
        if len(other.lines) != len(first.lines):
            raise InputError(
                f"{first.name} has {len(first.lines)} line(s), but {other.name} has {len(other.lines)}; "
                "each line must be the same sentence in both"
            )
    if not first.lines:
        raise InputError(f"{first.name} is empty, so there is nothing to score")


class Judge:
    """Scores against references. `tokenizer` is one of sacrebleu's, and only bears on BLEU."""

    def __init__(self, references: Sequence[Text], tokenizer: str = "13a") -> None:
        try:
            from sacrebleu import BLEU, CHRF
        except ImportError:
            raise SetupError(
                "scoring translations needs sacrebleu: pip install 'xfer-server[rank]'"
            ) from None
        check_lengths(references)
        self._reference, lines = references[0], [each.lines for each in references]
        self._metrics: dict[str, Any] = {
            _CHRF: CHRF(references=lines),
            "BLEU": BLEU(references=lines, tokenize=tokenizer, force=True),
        }

    def compare(self, baseline: Text, candidate: Text, samples: int = 1000, seed: int = 0) -> Comparison:
        """Each sample draws lines with replacement, and scores both translations on the same ones."""
        import numpy

        check_lengths([self._reference, baseline, candidate])
        measures, changes, size = {}, [], len(baseline.lines)
        for name, metric in self._metrics.items():
            # sacrebleu's own paired test rests on these two methods, but gives no interval for the gain.
            old, new = (
                numpy.array(metric._extract_corpus_statistics(text.lines, None))
                for text in (baseline, candidate)
            )

            def score(counts: Any, metric: Any = metric) -> float:
                return float(metric._compute_score_from_stats(counts.tolist()).score)

            random = numpy.random.RandomState(
                seed
            )  # Unlike newer generators, it is the same in all versions.
            draws = (numpy.bincount(random.randint(size, size=size), minlength=size) for _ in range(samples))
            gains = [score(times @ new) - score(times @ old) for times in draws]
            low, high = map(float, numpy.percentile(gains, [2.5, 97.5]))
            before, after = score(old.sum(0)), score(new.sum(0))
            measures[name] = Measure(before, after, after - before, (low, high), str(metric.get_signature()))
            if name == _CHRF:
                differing = (n for n in range(size) if baseline.lines[n] != candidate.lines[n])
                changes = [Change(n + 1, score(new[n]) - score(old[n])) for n in differing]
        return Comparison(measures, sorted(changes, key=lambda change: -change.gain))
