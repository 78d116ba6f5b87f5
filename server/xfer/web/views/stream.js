// An Apertium stream as words and chunks.

import { h } from "../dom.js";
import { follow } from "./words.js";

export const formats = ["apertium"];
export const layout = "rows";

const TOKEN = /\\[^]|\[(?:\\[^]|[^\]\\])*\]|[^]/gu;
export const unescaped = (text) => text.replace(/\\([^])/gu, "$1");

/** Units `{head, inner, raw}` and blanks `{blank}`. A chunk's `inner` is a list of the same. */
export function read(text) {
  const top = [];
  const open = [];
  let unit = null;
  for (const [token] of text.matchAll(TOKEN)) {
    for (const each of open) each.raw += token;
    const items = open.at(-1)?.inner ?? top;
    if (unit) {
      unit.raw += token;
      if (token === "$") unit = null;
      else if (token === "{" && !open.length) {
        open.push(Object.assign(unit, { inner: [] }));
        unit = null;
      } else unit.head += token;
    } else if (token === "^") items.push((unit = { head: "", raw: token }));
    else if (token === "}" && open.length) unit = open.pop();
    else if (items.at(-1)?.blank) items.at(-1).blank += token;
    else items.push({ blank: token });
  }
  return top;
}

export const analysesOf = (unit) => unit.head.match(/(?:\\[^]|<[^>]*>|[^/])+/gu) ?? [];
export const unitsOf = (items) => items.flatMap((item) => (item.blank ? [] : [item, ...unitsOf(item.inner ?? [])]));
export const partsOf = (analysis) => analysis.match(/<[^>]*>|(?:\\[^]|[^<])+|</gu) ?? [];

export function draw(stage, { stages, event, chain }) {
  const place = stages.indexOf(stage);
  const items = read(stage.output ?? "");
  const followed = follow(stage, stages, event, unitsOf(items), (output) => unitsOf(read(output)));
  // Where words cannot be followed, a tag is new if no word with this lemma had it one stage earlier.
  const earlier = new Map();
  for (const analysis of place ? unitsOf(read(stages[place - 1].output ?? "")).flatMap(analysesOf) : []) {
    const own = partsOf(analysis);
    earlier.set(own[0].toLowerCase(), new Set([...(earlier.get(own[0].toLowerCase()) ?? []), ...own]));
  }
  const at = chain.indexOf(event?.ruleset);
  const span = event && (at === place ? event.before : at === place - 1 && event.after);
  const touched = new Set(unitsOf(read(span || "")).map((unit) => unit.raw));

  /** The parts of an analysis that its word lacks in another stage. One that came or went lacks them all. */
  function lacking(text, unit, alignment) {
    if (!alignment) return [];
    const partner = alignment.partner.get(unit);
    const others = partner ? analysesOf(partner) : [];
    if (others.includes(text)) return [];
    const absent = (other) => partsOf(text).filter((part) => !partsOf(other).includes(part));
    const changed = others.filter((other) => !analysesOf(unit).includes(other));
    return changed.map(absent).sort((one, other) => one.length - other.length)[0] ?? partsOf(text);
  }

  function analysis(text, unit) {
    const own = partsOf(text);
    const unseen = () => own.filter((part) => place && !earlier.get(own[0].toLowerCase())?.has(part));
    const [gained, lost] = followed ? [followed.past, followed.future].map((each) => lacking(text, unit, each)) : [unseen(), []];
    const tag = (part) => (lost.includes(part) ? "del" : gained.includes(part) ? "ins" : "span");
    const isTag = (part) => /^<.*>$/.test(part);
    return h("div.analysis", {}, own.map((part) =>
      isTag(part) ? h(`${tag(part)}.tag`, {}, part.slice(1, -1)) : h(`${tag(part)}.lemma`, {}, unescaped(part))));
  }

  function item(each) {
    if (each.blank) return each.blank.trim() && h("span.blank", {}, each.blank.trim());
    const classes = `${each.inner ? "chunk" : "word"}.${touched.has(each.raw) || followed?.touched.has(each) ? "touched" : ""}`;
    const moved = followed?.past?.moved.has(each) && h("ins.note", {}, "moved");
    const inner = each.inner && h("div.stream", {}, each.inner.map(item));
    return h(`div.${classes}`, { title: each.raw }, analysesOf(each).map((text) => analysis(text, each)), moved, inner);
  }

  return h("div.stream", {}, items.map(item));
}
