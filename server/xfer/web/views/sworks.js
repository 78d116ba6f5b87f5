// Logos: the input as words with their readings, and the output as the sworks that each pass leaves.

import { h } from "../dom.js";
import * as text from "./text.js";

export const layout = "rows";

const READING = 17;
const numbers = (line) => line.trim().split(/\s+/).filter(Boolean).map(Number);

function drawWords(source) {
  return h("div.stream", {}, source.split("\n").filter((line) => line.trim()).map((line) => {
    const [word, , , count, ...codes] = line.trim().split(/\s+/);
    const readings = Array.from({ length: Number(count) }, (_, at) => codes.slice(at * READING));
    return h("div.word", { title: line },
      h("div.form", {}, word),
      readings.map(([wordClass, superset, set, subset, form]) =>
        h("div.analysis", { title: "class, superset/set/subset, form" },
          [wordClass, `${superset}/${set}/${subset}`, form].map((code) => h("span.tag", {}, code)))));
  }));
}

/** The tables as a list of `{title, sworks}` for each pass, and `{title, words}` for each final OPADR. */
function read(tables) {
  const parts = [];
  for (const line of tables.split("\n")) {
    const [, title] = line.match(/^\*{5} (?:OUTPUT TARGET ARRAYS IN )?(tran\d|FINAL OPADR) \*{5}$/) ?? [];
    const [, codes, word] = line.match(/^ \( ?\d+\) SWORKO =((?: +-?\d+){4}) {3}(\S*)/) ?? [];
    const [, row, values] = line.match(/^ {6}(OPADRO|HFDOPO|WORDS)\b(.*)/) ?? [];
    const part = parts.at(-1);
    if (title) parts.push({ title, sworks: [] });
    else if (codes) part.sworks.push({ word, codes: numbers(codes) });
    else if (row === "WORDS") part.words = values.trim().split(" ");
    else if (row && part?.sworks.length) part.sworks.at(-1)[row] = numbers(values);
  }
  return parts;
}

/** A swork's phrase, without its empty VCs. A filled one shows its content. */
function phrase({ OPADRO, HFDOPO }) {
  const shown = (address, at) => (address > -100 || address < -120 ? address : HFDOPO[at] && `${address}:${HFDOPO[at]}`);
  return OPADRO.map(shown).filter(Boolean).join(" ");
}

function drawPart({ title, sworks, words }) {
  return h("div.stream", { ariaLabel: title },
    h("span.note", {}, title),
    words?.map((word) => h("div.word", {}, h("div.form", {}, word))),
    sworks.map((swork) =>
      h("div.word", { title: `OPADRO ${swork.OPADRO.join(" ")}` },
        h("div.form", {}, swork.word),
        h("div.analysis", {}, swork.codes.slice(0, 3).map((code) => h("span.tag", {}, String(code)))),
        h("div.note", {}, phrase(swork)))));
}

export function draw(stage, { stages }) {
  const source = stage.output ?? "";
  if (/^\s*[{[]/.test(source)) return text.draw(stage);
  return stage === stages[0] ? drawWords(source) : h("div", {}, read(source).map(drawPart));
}
