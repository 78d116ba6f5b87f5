// An ANA file as words with their readings. What the next stage drops and what this one gained are marked.

import { h } from "../dom.js";
import { follow } from "./words.js";

export const formats = ["ana"];
export const layout = "rows";

/** Words are compared with those at most this many places away. */
const REACH = 100;

/** A reading's morphemes as `{kind, text}`. */
function morphemes(analysis) {
  const names = analysis.split(/[ \t\r\n]+/).filter(Boolean);
  const last = names.lastIndexOf(">");
  let inside = null;
  return names.flatMap((name, at) => {
    if (name === "<" || name === ">") {
      inside = name === "<" ? 0 : null;
      return [];
    }
    if (inside !== null) return { kind: inside++ % 2 ? "root" : "tag", text: name };
    return { kind: "affix", text: at > last ? `-${name}` : `${name}-` };
  });
}

/** Words `{form, before, after, failed, readings, raw}`. A reading is a list of morphemes. */
export function read(text) {
  return text.replace(/^\ufeff/, "").split(/^(?=\\a[ \t])/m).filter((raw) => /^\\a[ \t]/.test(raw)).map((raw) => {
    const fields = new Map(raw.split(/^(?=\\)/m).map((field) => field.match(/^\\(\S*)([^]*)/).slice(1)));
    const value = (marker) => (fields.get(marker) ?? "").trim();
    const around = (marker) => value(marker).replace(/\\([\\n])/g, (_, char) => (char === "n" ? " " : char)).trim();
    const [, count, listed] = value("a").match(/^%(\d+)%([^]*?)%?$/) ?? [];
    const failed = count === "0";
    const readings = failed ? [[{ kind: "root", text: listed }]] : (listed?.split("%") ?? [value("a")]).map(morphemes);
    return { form: value("w"), before: around("f"), after: around("n"), failed, readings, raw: raw.trim() };
  });
}

const key = (reading) => reading.map((each) => each.text).join(" ");
const roots = (word) => word.readings.flat().filter((each) => each.kind === "root").map((each) => each.text);

/** Pairs each word with its self in the next stage, in both directions, and says which ones moved. */
function align(earlier, later) {
  const partner = new Map();
  const moved = new Set();
  const sameRoot = (one, other) => roots(one).some((root) => roots(other).includes(root));
  const same = (one, other) => one.form === other.form && sameRoot(one, other);
  // The longest common subsequence, within a band, is the words that stayed in order.
  const band = REACH + Math.abs(earlier.length - later.length);
  const table = earlier.map(() => new Map());
  const best = (i, j) => table[i]?.get(j) ?? 0;
  for (let i = earlier.length - 1; i >= 0; i--) {
    for (let j = Math.min(later.length - 1, i + band); j >= Math.max(0, i - band); j--) {
      table[i].set(j, same(earlier[i], later[j]) ? best(i + 1, j + 1) + 1 : Math.max(best(i + 1, j), best(i, j + 1)));
    }
  }
  const pair = (one, other) => partner.set(one, other).set(other, one);
  const near = [];
  for (let i = 0, j = 0; i < earlier.length && j < later.length; ) {
    near[j] = i;
    if (same(earlier[i], later[j])) pair(earlier[i++], later[j++]);
    else if (best(i + 1, j) >= best(i, j + 1)) i++;
    else j++;
  }
  later.forEach((word, j) => {
    if (partner.has(word)) return;
    const at = near[j] ?? earlier.length;
    const free = earlier.map((_, i) => i).filter((i) => !partner.has(earlier[i]) && same(earlier[i], word));
    const [nearest] = free.sort((one, other) => Math.abs(one - at) - Math.abs(other - at));
    if (Math.abs(nearest - at) > REACH || nearest === undefined) return;
    pair(earlier[nearest], word);
    moved.add(word);
  });
  return { partner, moved };
}

export function draw(stage, { stages, event }) {
  const place = stages.indexOf(stage);
  const words = read(stage.output ?? "");
  const { past, future, touched } = follow(stage, stages, event, words, read) ?? {
    past: stages[place - 1]?.output != null && align(read(stages[place - 1].output), words),
    future: stages[place + 1]?.output != null && align(words, read(stages[place + 1].output)),
  };

  /** The morphemes of a reading that the word lacks in another stage. A dropped reading lacks them all. */
  function lacking(reading, word, alignment) {
    if (!alignment) return [];
    const others = alignment.partner.get(word)?.readings ?? [];
    if (others.some((other) => key(other) === key(reading))) return [];
    const changed = others.filter((other) => !word.readings.some((own) => key(own) === key(other)));
    const absent = (other) => reading.filter((own) => !other.some((each) => each.text === own.text));
    const [fewest] = changed.map(absent).sort((one, other) => one.length - other.length);
    return fewest?.length === 0 && changed.some((other) => other.length === reading.length)
      ? reading.filter((own) => own.kind === "affix") // They are in another order.
      : fewest ?? reading;
  }

  function analysis(reading, word) {
    const [gained, lost] = [past, future].map((alignment) => lacking(reading, word, alignment));
    return h("div.analysis", {}, reading.map((each) =>
      h(`${lost.includes(each) ? "del" : gained.includes(each) ? "ins" : "span"}.${each.kind}`, {}, each.text)));
  }

  return h("div.stream", {}, words.map((word) => [
    word.before && h("span.blank", {}, word.before),
    h(`div.word.${touched?.has(word) ? "touched" : ""}`, { title: word.raw },
      h("div.form", {}, word.form, past && past.moved.has(word) && h("ins.note", {}, "moved"), word.failed && h("span.note", {}, "no analysis")),
      word.readings.map((reading) => analysis(reading, word))),
    word.after && h("span.blank", {}, word.after),
  ]));
}
