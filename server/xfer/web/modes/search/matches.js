// One match: its sentence with the words marked, which unfolds to its tree, its facts and its place.

import { h } from "../../dom.js";
import { showLine } from "../../shell.js";
import { drawConllu, reveal } from "../../views/trees/tree.js";
import { many, spelt } from "./numbers.js";

const bare = (variable) => variable.replace(/^%+/, "");

export function drawMatch(match, { request, reply }) {
  const named = new Set(match.marks.flatMap((mark) => mark.variables));
  const values = Object.entries(match.values).filter(([name]) => !named.has(name) && !name.startsWith("%%"));
  const where = match.id ?? (Object.keys(request.files).length > 1 ? match.file.split("/").at(-1) : `line ${match.line}`);
  const row = h("details.search-match", {
    ontoggle() {
      if (row.children.length > 1) return;
      const tree = reply.formats[match.file] === "conllu" && drawConllu(sourceOf(match, request, reply), nodesOf(match), { hasText: false });
      row.append(h("div.search-detail", {}, tree, details(match)));
      if (tree) reveal(tree);
    },
  }, h("summary", {},
    h("span.search-where", { title: `${match.file}:${match.line}` }, where),
    h("span.search-sentence", {},
      match.text && h("span.search-text", { dir: "auto" }, sentence(match)),
      !match.marks.length && h("span.search-facts", {}, match.facts.join(", "))),
    h("span.search-notes", {},
      values.map(([name, value]) => h("span", {}, h("span.quiet", {}, bare(name)), " ", h("bdi", {}, value))),
      match.context !== "1" && h("span.search-readings", {}, readings(match)))));
  return row;
}

/** Offsets count code points. A mark's variables are drawn by the style sheet, so copying the sentence leaves them out. */
function sentence({ text, marks }) {
  const letters = [...text];
  const part = (start, end) => letters.slice(start, end).join("");
  return [marks.map(({ start, end, variables }, at) => {
    const mark = h("mark", {}, part(start, end) || "∅");
    const named = variables.filter((name) => !name.startsWith("%%"));
    if (named.length) mark.dataset.variables = named.map(bare).join(", ");
    return [part(marks[at - 1]?.end ?? 0, start), mark];
  }), part(marks.at(-1)?.end ?? 0)];
}

const readings = (match) => `in ${spelt(match.readings)} of ${many(match.solutions, "reading")}`;
const nodesOf = (match) => match.facts.flatMap((fact) => fact.match(/(?<=[(,[])var\(\d+\)/g) ?? []);

function sourceOf(match, request, reply) {
  const [first, length] = reply.spans[match.file][match.sentence];
  return `${request.files[match.file].split(/\r\n?|\n/, first - 1 + length).slice(first - 1).join("\n")}\n`;
}

function details(match) {
  const item = (title, ...content) => [h("dt", {}, title), h("dd", {}, content)];
  return h("dl", {},
    match.facts.length > 0 && item("Facts", match.facts.join(", ")),
    match.solutions !== "1" && item("Readings", match.context === "1" ? `all ${spelt(match.solutions)}` : match.context),
    item("Place", h("button.place", { onclick: () => showLine(match) }, `${match.file}:${match.line}`)));
}
