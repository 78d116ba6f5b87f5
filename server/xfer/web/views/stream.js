// An Apertium stream as words and chunks.

import { h } from "../dom.js";

export const layout = "rows";

const TOKEN = /\\[^]|\[(?:\\[^]|[^\]\\])*\]|[^]/gu;
const unescaped = (text) => text.replace(/\\([^])/gu, "$1");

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

const analyses = (unit) => unit.head.match(/(?:\\[^]|<[^>]*>|[^/])+/gu) ?? [];
const units = (items) => items.flatMap((item) => (item.blank ? [] : [item, ...units(item.inner ?? [])]));
const parts = (analysis) => analysis.match(/<[^>]*>|(?:\\[^]|[^<])+|</gu) ?? [];

export function draw(stage, { stages, event, chain }) {
  const place = stages.indexOf(stage);
  // A tag is new if no word with this lemma had it one stage earlier.
  const earlier = new Map();
  for (const analysis of place ? units(read(stages[place - 1].output ?? "")).flatMap(analyses) : []) {
    const own = parts(analysis);
    earlier.set(own[0].toLowerCase(), new Set([...(earlier.get(own[0].toLowerCase()) ?? []), ...own]));
  }
  const at = chain.indexOf(event?.ruleset);
  const span = event && (at === place ? event.before : at === place - 1 && event.after);
  const touched = new Set(units(read(span || "")).map((unit) => unit.raw));

  function analysis(text) {
    const own = parts(text);
    const tag = (part) => (place && !earlier.get(own[0].toLowerCase())?.has(part) ? "ins" : "span");
    const isTag = (part) => /^<.*>$/.test(part);
    return h("div.analysis", {}, own.map((part) =>
      isTag(part) ? h(`${tag(part)}.tag`, {}, part.slice(1, -1)) : h(`${tag(part)}.lemma`, {}, unescaped(part))));
  }

  function item(each) {
    if (each.blank) return each.blank.trim() && h("span.blank", {}, each.blank.trim());
    const classes = `${each.inner ? "chunk" : "word"}.${touched.has(each.raw) ? "touched" : ""}`;
    const inner = each.inner && h("div.stream", {}, each.inner.map(item));
    return h(`div.${classes}`, { title: each.raw }, analyses(each).map(analysis), inner);
  }

  return h("div.stream", {}, read(stage.output ?? "").map(item));
}
