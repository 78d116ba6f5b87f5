// CoNLL-U as dependency trees, drawn from the text that each stage writes.

import { h } from "../../dom.js";
import { plain, split } from "../terms.js";
import * as text from "../text.js";
import { factsOf, neighbours, nodesIn } from "../words.js";
import { read } from "./conllu.js";
import { drawTree, reveal } from "./tree.js";

export { style } from "./tree.js";
export const formats = ["conllu"];
export const layout = "rows";

/** Trees are scaled to their room within these bounds. Only Fit shrinks them further. */
const [SMALLEST, LARGEST] = [0.8, 1.2];
/** The pixels that are left free below the trees, for the columns of the word that has the focus. */
const SPARE = 24;

const sentenceOf = (stage) => stage && read(stage.output, stage.words);

export function controls({ memory, redraw }) {
  const box = (name, label, title) => {
    const onchange = ({ target }) => {
      memory[name] = target.checked;
      redraw();
    };
    return h("label", { title }, h("input", { type: "checkbox", name, checked: Boolean(memory[name]), onchange }), ` ${label}`);
  };
  return [
    box("showsAll", "All columns", "Show lemmas, features, comments and every enhanced dependency, changed or not"),
    box("fits", "Fit", "Shrink a long sentence until all of it can be seen"),
  ];
}

export function draw(stage, { stages, event, memory }) {
  const sentence = sentenceOf(stage);
  if (!sentence) return text.draw(stage);
  if (!sentence.words.length) return h("p.quiet", {}, "No words.");
  const [earlier, later] = neighbours(stage, stages).map(sentenceOf);
  const facts = factsOf(event);
  const arcs = new Set(facts.map(split).map(({ name, args }) => [name, ...args.map(plain)].join("\t")));
  const isTouched = (arc) => arcs.has([arc.isEnhanced ? "edep" : "dep", arc.from, arc.label, arc.word.node].join("\t"));
  return [drawTree(sentence, { earlier, later, nodes: nodesIn(facts), isTouched, showsAll: memory.showsAll }), readings(stage, sentence)];
}

function readings({ solutions, disputed = [] }, { words }) {
  if (!solutions || solutions === "1") return null;
  // A dependency is a fact about its dependent, which comes last.
  const nodes = nodesIn(disputed.map((fact) => (/^e?dep\(/.test(fact) ? split(fact).args.at(-1) : fact)));
  const named = words.filter((word) => nodes.has(word.node)).map((word, at) => [at > 0 && ", ", "‘", h("bdi", {}, word.form), `’ (${word.id})`]);
  return h("p.tree-readings.warning", { title: disputed.join("\n") },
    `Reading 1 of ${solutions} is drawn and written: the one with the first alternative of each choice.`,
    named.length > 0 && [" The readings differ at ", named, "."]);
}

/** All stages get one scale and scroll together. A new result or step scrolls to its marks. */
export function drawn(area, { stages, event, memory }) {
  const trees = [...area.querySelectorAll(".stage[open] .tree")];
  const panes = trees.map((tree) => tree.querySelector(".tree-pane"));
  const height = (elements) => [...elements].reduce((sum, each) => sum + each.offsetHeight, 0);
  const byWidth = Math.min(...panes.map((pane) => (pane.clientWidth - SPARE / 3) / pane.firstChild.offsetWidth));
  const byHeight = 1 + (area.clientHeight - height(area.children) - SPARE) / height(panes);
  const scale = Math.max(SMALLEST, Math.min(LARGEST, byWidth, byHeight));
  const texts = stages.map((stage) => stage.output).join();
  const isSame = memory.texts === texts;
  if (!isSame) memory.scrolls = [];
  panes.forEach((pane, at) => {
    if (memory.fits && byWidth < SMALLEST) shrink(pane.firstChild, byWidth);
    else pane.firstChild.style.zoom = scale;
    pane.scrollLeft = memory.scrolls[at] ?? 0;
    if (event || !isSame) reveal(trees[at], event ? ".touched" : "del, ins, .moved");
    pane.onscroll = () => {
      if (pane.matches(":hover")) for (const other of panes) other.scrollLeft = pane.scrollLeft;
      memory.scrolls = panes.map((each) => each.scrollLeft);
    };
  });
  memory.texts = texts;
}

/** `zoom` would stop at the browser's smallest font. */
function shrink(grid, scale) {
  const [width, height] = [grid.offsetWidth, grid.offsetHeight].map((size) => `${size * (scale - 1)}px`);
  grid.classList.add("shrunk");
  Object.assign(grid.style, { scale, marginInlineEnd: width, marginBottom: height });
}
