// One sentence as a row of words, with its basic dependencies above and its enhanced ones below.

import { fill, h } from "../../dom.js";
import { claims, COLUMNS, compare } from "./changes.js";
import { direction, read, surface } from "./conllu.js";
import { arrange } from "./layout.js";

export const style = import.meta.resolve("./trees.css");

/**
 * Draws one sentence of CoNLL-U; link `style` first. `marked` lists words by their IDs ("3", "3.1", "2-3") or by the
 * nodes that rules get for them ("var(3)"). `hasText: false` leaves out the line with the sentence's text.
 */
export function drawConllu(text, marked = [], options = {}) {
  const sentence = read(text);
  if (!sentence) return h("pre.text", {}, text);
  const names = new Set([...marked].map(String));
  const rows = [...sentence.words, ...sentence.tokens].filter((row) => names.has(row.id) || names.has(row.node));
  return drawTree(sentence, { ...options, nodes: new Set(rows.map((row) => row.node)) });
}

/** Scrolls a tree that is in the page to its marked words, or to what a selector finds. If not all fit, the first do. */
export function reveal(tree, selector = ".touched") {
  const pane = tree.querySelector(".tree-pane");
  const boxes = [...(pane?.querySelectorAll(`.tree-word:is(${selector}), .tree-word :is(${selector})`) ?? [])].map((each) => each.getBoundingClientRect());
  if (!boxes.length) return;
  const room = pane.getBoundingClientRect();
  const [left, right] = [Math.min(...boxes.map((box) => box.left)), Math.max(...boxes.map((box) => box.right))];
  if (right - left > room.width) pane.scrollBy(pane.dir === "rtl" ? right - room.right : left - room.left, 0);
  else if (left < room.left || right > room.right) pane.scrollBy((left + right - room.left - room.right) / 2, 0);
  const inText = tree.querySelector(`.tree-text :is(${selector})`);
  if (inText) inText.parentElement.scrollTop = inText.offsetTop - inText.offsetHeight * 1.5;
}

function styled(element, properties) {
  for (const [name, value] of Object.entries(properties)) element.style.setProperty(name, value);
  return element;
}

/** Each word has three columns of the grid: its two halves, and a gap that grows when a label needs room. */
const overWords = (first, last) => `${3 * first + 1} / ${3 * last + 3}`;
const betweenMiddles = (first, last) => `${3 * first + 2} / ${3 * last + 2}`;

const isChange = ({ isNew, isTaken }) => isNew || isTaken;
const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(".");

function marked({ isNew, isTaken }, kind, ...content) {
  return h(`${isTaken ? "del" : isNew ? "ins" : "span"}.${kind}.${isNew && isTaken ? "new" : ""}`, {}, content);
}

/**
 * Changes are marked against the sentences `earlier` and `later`. The words of `nodes` and the arcs for which
 * `isTouched` holds are marked too. Without `showsAll`, a word has its form, its UPOS and what changed.
 */
export function drawTree(sentence, { earlier, later, nodes = new Set(), isTouched = () => false, showsAll, hasText = true }) {
  const { words, tokens, arcs } = sentence;
  const dir = direction(words);
  const changes = compare(sentence, earlier, later);
  const fate = (word) => changes.of(claims.word(word));
  const cell = (row, column, value = row[column]) => marked(changes.of(claims.cell(row, column, value)), column, h("bdi", {}, value));
  const cells = (row, column, isShown) => [row[column]].flat().filter(isShown).map((value) => cell(row, column, value));

  /** All the columns of a word that comes or goes are changes, but they are no news. */
  function isNews(word, claim) {
    const [own, whole] = [changes.of(claim), fate(word)];
    return (own.isNew && !whole.isNew) || (own.isTaken && !whole.isTaken);
  }

  function drawWord(word, legs) {
    const { isNew, isTaken } = fate(word);
    const isMoved = changes.moved.has(word.node);
    const isShown = (column) => (value) =>
      column === "form" || (value !== "_" && (showsAll || column === "upos" || isNews(word, claims.cell(word, column, value))));
    const kind = classes({ touched: nodes.has(word.node), empty: word.isEmpty, added: isNew, deleted: isTaken, moved: isMoved });
    const notes = [isNew && "new", isMoved && "moved", isTaken && "deleted"].filter(Boolean).join(", ");
    const element = h(`button.tree-word.${kind}`, { tabIndex: word.place ? -1 : 0, onfocus: () => describe(word), onclick: () => element.focus() },
      ["form", "upos"].map((column) => cells(word, column, isShown(column))),
      h("span.place", { dir: "ltr" }, h("span.id", {}, word.id), notes && h("span.note", {}, notes)),
      ["lemma", "xpos", "feats", "misc"].map((column) => cells(word, column, isShown(column))));
    element.dataset.node = word.node;
    return styled(element, { "grid-column": overWords(word.place, word.place), "--legs": legs });
  }

  function drawArc({ arc, start, end, level, offsets }) {
    const { isNew, isTaken } = changes.of(claims.head(arc));
    const kind = classes({
      below: arc.isEnhanced, stub: start === end, backward: start < end && arc.word.place === start,
      added: isNew, deleted: isTaken, fault: arc.fault, lit: isTouched(arc),
    });
    const label = h("span.label", { dir: "ltr" },
      arc.label !== "_" && marked(changes.of(claims.label(arc)), "relation", arc.label),
      arc.head === arc.word && h("span", { title: "The word is its own head" }, "↺"),
      arc.fault && h("strong", {}, arc.fault));
    const element = h(`div.tree-arc.${kind}`, {}, label);
    element.dataset.node = arc.word.node;
    const columns = start === end ? overWords(start, end) : betweenMiddles(start, end);
    return styled(element, { "grid-column": columns, "--level": level, "--start": offsets[0], "--end": offsets[1] });
  }

  function drawToken(token) {
    const element = h(`div.tree-token.${nodes.has(token.node) ? "touched" : ""}`, { title: `The multiword token ${token.id}` },
      cell(token, "form"),
      COLUMNS.slice(1).map((column) => cells(token, column, (value) => value !== "_" && (showsAll || isChange(changes.of(claims.cell(token, column, value)))))));
    return styled(element, { "grid-column": overWords(token.first.place, token.last.place) });
  }

  function drawText() {
    return h("p.tree-text", { dir, tabIndex: -1 }, surface(sentence).map(({ row, words: own, isSpaced }) => {
      const isAny = (test) => [row, ...own].some((each) => test(each.node));
      const kind = classes({ touched: isAny((node) => nodes.has(node)), moved: isAny((node) => changes.moved.has(node)) });
      const element = marked(changes.of(claims.cell(row, "form", row.form)), kind, row.form);
      element.onclick = () => buttons[own[0].place].focus();
      return [element, isSpaced && " "];
    }));
  }

  /** Lists all the columns of the word that has the focus, and lights up its arcs and its self in the other stages. */
  function describe(word) {
    const all = tree.closest("#stages") ?? tree;
    for (const each of all.querySelectorAll(".tree [data-node]")) each.classList.toggle("chosen", each.dataset.node === word.node);
    for (const each of all.querySelectorAll(".tree-row")) fill(each);
    for (const each of all.querySelectorAll(".tree")) reveal(each, ".chosen");
    buttons.forEach((each, place) => (each.tabIndex = place === word.place ? 0 : -1));
    const head = (arc) => arc.fault && !arc.head ? arc.fault : arc.head ? ["of ", h("bdi", {}, arc.head.form), ` (${arc.head.id})`] : "";
    const relations = (isEnhanced) => arcs.filter((arc) => arc.word === word && Boolean(arc.isEnhanced) === isEnhanced)
      .map((arc) => marked(changes.of(claims.label(arc)), "", arc.label, " ", head(arc)));
    const columns = COLUMNS.map((column) => [column, cells(word, column, (value) => value !== "_" || column === "form")]);
    const parts = [["node", [word.node]], ...columns, ["dep", relations(false)], ["deps", relations(true)]];
    fill(row, parts.filter(([, values]) => values.length).map(([name, values]) => [h("b", {}, name), values.map((each) => [" ", each]), " "]));
  }

  function onkeydown(event) {
    const at = buttons.indexOf(event.target);
    const step = dir === "rtl" ? -1 : 1;
    const next = { ArrowRight: at + step, ArrowLeft: at - step, Home: 0, End: words.length - 1 }[event.key];
    if (at < 0 || next === undefined || event.altKey) return;
    event.preventDefault();
    buttons[next]?.focus();
  }

  const basic = arcs.filter((arc) => !arc.isEnhanced);
  const changed = new Set(basic.filter((arc) => isChange(changes.of(claims.label(arc)))).map((arc) => arc.word));
  const saysMore = (arc) => !arc.repeats || isTouched(arc) || (isChange(changes.of(claims.label(arc))) && !changed.has(arc.word));
  const sides = [basic, arcs.filter((arc) => arc.isEnhanced && (showsAll || saysMore(arc)))].map((each) => arrange(each, words.length));
  const buttons = words.map((word) => drawWord(word, Math.max(...sides.map(({ legs }) => legs[word.place]))));
  const grid = h("div.tree-grid", { role: "group", ariaLabel: "Words; the arrow keys move among them", onkeydown },
    buttons, tokens.map(drawToken), sides.map(({ placed }) => placed.map(drawArc)));
  const row = h("p.tree-row", { ariaLive: "polite" });
  const text = surface(sentence).map((part) => part.row.form + (part.isSpaced ? " " : "")).join("").trimEnd();
  const comments = sentence.comments.filter((line) => showsAll || (line !== `# text = ${text}` && isChange(changes.of(claims.comment(line)))));
  const tree = h("div.tree", {},
    hasText && drawText(),
    comments.map((line) => h("p.tree-comment", {}, marked(changes.of(claims.comment(line)), "", line))),
    h("div.tree-pane", { dir, tabIndex: -1 }, styled(grid, { "--words": Math.max(1, words.length) })),
    row);
  return tree;
}
