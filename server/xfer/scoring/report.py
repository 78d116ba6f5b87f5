"""The scores of a corpus, as a table or as JSON."""

from __future__ import annotations

import json
from typing import Any, TextIO

from xfer.formats.triples import spell
from xfer.scoring.scores import Match, Tally


class Report:
    def __init__(self, out: TextIO, mode: str, as_json: bool, each: bool, diff: bool) -> None:
        self._out, self._mode, self._json, self._each, self._diff = out, mode, as_json, each, diff
        self._best, self._average = Tally(), Tally()
        self._rows: list[dict[str, Any]] = []
        self._count = self._exact = self.failed = 0

    def add(self, file: str, line: int, found: Match, readings: int) -> None:
        self._count += 1
        self._exact += found.f_score == 1
        self._best.add(found.best)
        self._average.add(found.average or Tally())
        if not (self._each or (self._diff and found.f_score < 1)):
            return
        row: dict[str, Any] = {"file": file, "line": line, "reading": found.reading, "readings": readings}
        row |= found.best.figures()
        if self._diff:
            row["only_source"] = list(map(spell, found.only_source))
            row["only_target"] = list(map(spell, found.only_target))
        if self._json:
            self._rows.append(row)
            return
        heading = "{file}:{line}: precision {precision:.2%}, recall {recall:.2%}, F-score {f_score:.2%}"
        lines = [heading.format(**row) + (f", reading {found.reading} of {readings}" if readings > 1 else "")]
        lines += [
            f"  {side}: {text}" for side in ("source", "target") for text in row.get(f"only_{side}", ())
        ]
        print(*lines, sep="\n", file=self._out)

    def finish(self) -> None:
        tallies = {"selected" if self._mode == "selected" else "best": self._best}
        if self._mode == "average":
            tallies["average"] = self._average
        if not self._count:
            tallies = {}
        if self._json:
            data: dict[str, Any] = {"sentences": self._count, "exact": self._exact, "failed": self.failed}
            for name, tally in tallies.items():
                data[name] = tally.figures() | {"relations": {r: tally.figures(r) for r in tally.relations()}}
            if self._each or self._diff:
                data["details"] = self._rows
            print(json.dumps(data, ensure_ascii=False), file=self._out)
            return
        for name, tally in tallies.items():
            print(*_table(name, tally), "", sep="\n", file=self._out)
        failed = f"; {self.failed} failed and are not in the scores" if self.failed else ""
        print(f"{self._count} sentence(s), {self._exact} matched exactly{failed}", file=self._out)


def _table(name: str, tally: Tally) -> list[str]:
    rows = [[f"relation ({name})", "matched", "source", "target", "precision", "recall", "F-score"]]
    for relation in [*tally.relations(), None]:
        figures = list(tally.figures(relation).values())
        counts = [f"{count:.2f}" if name == "average" else str(count) for count in figures[:3]]
        rows.append([relation or "(all)", *counts, *(f"{score:.2%}" for score in figures[3:])])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]
