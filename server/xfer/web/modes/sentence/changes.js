// A stream or a text, with what is new in it since the stage before, and what is gone.

import { h } from "../../dom.js";
import { analysesOf, partsOf, read, unescaped, unitsOf } from "../../views/stream.js";

const lemmaOf = (analysis) => unescaped(partsOf(analysis)[0] ?? "").toLowerCase();

/** Without the period and the empty blank that deformatting puts at the end of a text. */
const bare = (stream) => stream.replace(/\.\[\]/g, "").replace(/\^(?:[^^$]*\{\^)?\.[^$]*\$(?:\}\$)?\[\]/g, "");

const hasUnits = (text) => unitsOf(read(text)).length > 0;

/** A stream on one line: each word by its last lemma. */
export function gist(text) {
  const word = (unit) => [...new Set(analysesOf(unit).slice(unit.head.includes("/") ? 1 : 0).map((each) => unescaped(partsOf(each)[0])))].join("/");
  const item = (each) => (each.blank ? [] : each.inner ? `[${each.inner.flatMap(item).join(" ")}]` : word(each));
  return hasUnits(text) ? read(bare(text)).flatMap(item).join(" ") : unescaped(bare(text));
}

/** For each unit, the earlier one that it most resembles. Chunks only pair with chunks. */
function paired(units, earlier) {
  const pairs = new Map();
  const free = new Set(earlier);
  const isSame = (a, b) => a.head === b.head;
  const sharesLemma = (a, b) => analysesOf(a).some((own) => analysesOf(b).some((other) => lemmaOf(own) === lemmaOf(other)));
  for (const fits of [isSame, sharesLemma]) {
    for (const unit of units.filter((each) => !pairs.has(each))) {
      const old = [...free].find((each) => !each.inner === !unit.inner && fits(unit, each));
      if (free.delete(old)) pairs.set(unit, old);
    }
  }
  return [pairs, [...free].filter((each) => !each.inner)];
}

function drawAnalysis(analysis, mark) {
  return h("span.analysis", {}, partsOf(analysis).map((part) =>
    /^<.*>$/.test(part) ? h(`${mark(part)}.tag`, {}, part.slice(1, -1)) : h(`${mark(part)}.lemma`, {}, unescaped(part))));
}

function drawHead(unit, old, marks) {
  const [own, earlier] = [analysesOf(unit), old ? analysesOf(old) : []];
  const drawn = own.map((analysis) => {
    const related = earlier.includes(analysis) ? [analysis] : earlier.filter((each) => lemmaOf(each) === lemmaOf(analysis));
    const known = new Set((related.length ? related : earlier).flatMap(partsOf));
    const line = drawAnalysis(analysis, (part) => (marks && !known.has(part) ? "ins" : "span"));
    const lost = related.length === 1 ? partsOf(related[0]).filter((part) => /^<.*>$/.test(part) && !partsOf(analysis).includes(part)) : [];
    line.append(...lost.map((part) => h("del.tag", {}, part.slice(1, -1))));
    return line;
  });
  // A stage that only chooses: the first of several analyses is the source side, which is not an option.
  const rejected = own.every((each) => earlier.includes(each)) ? earlier.slice(1).filter((each) => !own.includes(each)) : [];
  return [drawn, rejected.map((analysis) => h("del.rejected", {}, drawAnalysis(analysis, () => "span")))];
}

/**
 * With `isOneWord`, the texts are what a stage read and wrote for one word: the word itself, or its chunk.
 * `own` then tells it from the chunk's other words, whose past is not known.
 */
function drawStream(text, before, { isOneWord, own }) {
  const items = read(bare(text));
  const earlier = unitsOf(read(bare(before)));
  const [pairs, gone] = paired(unitsOf(items), earlier);
  function item(each) {
    if (each.blank) return each.blank.trim() && h("span.blank", {}, each.blank.trim());
    const head = drawHead(each, pairs.get(each), earlier.length > 0 && (!own || each.inner || each.raw === own));
    if (each.inner) return h("div.chunk", { title: each.raw }, head, h("div.stream", {}, each.inner.map(item)));
    return h(`div.word.${each.raw === own ? "own" : ""}`, { title: each.raw }, head);
  }
  const dropped = (unit) => h("div.word.gone", { title: `No longer there: ${unit.raw}` }, analysesOf(unit).map((each) => h("del", {}, drawAnalysis(each, () => "span"))));
  return h("div.stream", {}, items.map(item), (!isOneWord || (earlier.length === 1 && !own)) && gone.map(dropped));
}

/** A text, with the words marked that the other text lacks. */
export function drawText(text, other, mark = "ins") {
  const spare = other.split(/([\p{L}\p{M}\p{N}]+)/u);
  return text.split(/([\p{L}\p{M}\p{N}]+)/u).map((piece, at) => {
    const found = spare.indexOf(piece);
    if (found >= 0) spare.splice(found, 1);
    return at % 2 && found < 0 ? h(mark, {}, piece) : piece;
  });
}

/** What a stage wrote. Only `isStream` text has Apertium's syntax. */
export function drawOutput(text, before, { isStream = true, ...options } = {}) {
  if (!isStream) return h("pre.text", {}, text);
  if (hasUnits(text)) return drawStream(text, before, options);
  const plain = unescaped(bare(text));
  return h("div.plain", {}, hasUnits(before) ? plain : drawText(plain, unescaped(bare(before))));
}
