// The lines in which two texts differ.

import { count, h } from "../dom.js";

const MOST_STEPS = 2000;
const MOST_ROWS = 3000;
const CONTEXT = 3;

/** `[start, removed, added]`, in order: at this line of `before`, from 0, so many lines give way to these. */
export function hunks(before, after) {
  const [a, b] = [before.split("\n"), after.split("\n")];
  const found = [];
  for (const [x, line] of steps(a, b) ?? wholly(a, b)) {
    if (!found.length || found.at(-1)[0] + found.at(-1)[1] !== x) found.push([x, 0, []]);
    if (line === undefined) found.at(-1)[1]++;
    else found.at(-1)[2].push(line);
  }
  return found;
}

export function patched(before, found) {
  const lines = before.split("\n");
  const ends = [0, ...found.map(([start, removed]) => start + removed)];
  return [...found.flatMap(([start, , added], at) => [...lines.slice(ends[at], start), ...added]), ...lines.slice(ends.at(-1))].join("\n");
}

/** Myers's shortest edit script, or null if it is long. `[x]` removes a line of `a`, and `[x, line]` adds one before it. */
function steps(a, b) {
  const furthest = new Map([[1, { x: 0 }]]);
  for (let cost = 0; cost <= MOST_STEPS; cost++) {
    for (let diagonal = -cost; diagonal <= cost; diagonal += 2) {
      const [left, above] = [furthest.get(diagonal - 1), furthest.get(diagonal + 1)];
      const adds = diagonal === -cost || (diagonal !== cost && left.x < above.x);
      const last = adds ? above : left;
      let x = adds ? last.x : last.x + 1;
      const y = x - diagonal;
      while (x < a.length && a[x] === b[x - diagonal]) x++;
      const path = { x, last: cost ? last : null, line: adds ? b[y - 1] : undefined };
      furthest.set(diagonal, path);
      if (x < a.length || x - diagonal < b.length) continue;
      const script = [];
      for (let each = path; each.last; each = each.last) script.push([each.last.x, each.line]);
      return script.reverse();
    }
  }
  return null;
}

/** Replaces everything between the first and the last difference. */
function wholly(a, b) {
  let [start, end] = [0, 0];
  const shorter = Math.min(a.length, b.length);
  while (start < shorter && a[start] === b[start]) start++;
  while (start + end < shorter && a.at(-1 - end) === b.at(-1 - end)) end++;
  const stop = a.length - end;
  return [...a.slice(start, stop).map((_, at) => [start + at]), ...b.slice(start, b.length - end).map((line) => [stop, line])];
}

/** A file's heading and changed lines. A text is undefined if that side has no such file. */
export function drawDifference(name, before, after, ...controls) {
  const linesOf = (text) => text?.replace(/\n$/, "").split("\n") ?? [];
  const lines = before?.split("\n") ?? [];
  const isWhole = before === undefined || after === undefined;
  const found = isWhole ? [[0, linesOf(before).length, linesOf(after)]] : hunks(before, after);
  const last = linesOf(before).length;
  const rows = [];
  let [shown, shift] = [0, 0];
  const keep = (end) => {
    for (; shown < Math.min(end, last); shown++) rows.push(["", shown + 1, shown + shift + 1, lines[shown]]);
  };
  found.forEach(([start, removed, added], at) => {
    if (start - CONTEXT > shown && at > 0) rows.push(["gap"]);
    shown = Math.max(shown, start - CONTEXT);
    keep(start);
    for (shown = start; shown < start + removed; shown++) rows.push(["removed", shown + 1, "", lines[shown]]);
    added.forEach((line, number) => rows.push(["added", "", start + shift + number + 1, line]));
    shift += added.length - removed;
    keep(Math.min(shown + CONTEXT, found[at + 1]?.[0] ?? Infinity));
  });
  const tally = (kind) => rows.filter((row) => row[0] === kind).length;
  const summary = before === undefined ? "new" : after === undefined ? "removed" : `${count(tally("added"), "line")} added, ${tally("removed")} removed`;
  const SIGN = { added: "+", removed: "−" };
  const row = ([kind, old, now, line]) => h(`tr.${kind}`, {}, [old, now, SIGN[kind], line].map((cell) => h("td", {}, cell)));
  return h("section.difference", { ariaLabel: name },
    h("div.bar", {}, h("h3", {}, name), h("span.quiet.grow", {}, summary), controls),
    h("table", {}, rows.slice(0, MOST_ROWS).map(row)),
    rows.length > MOST_ROWS && h("p.quiet", {}, `${count(rows.length - MOST_ROWS, "more line")} not shown.`));
}
