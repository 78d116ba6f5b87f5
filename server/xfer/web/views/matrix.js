// Packed facts as nested attribute-value matrices.

import { count, h } from "../dom.js";
import { drawChoices, drawContext, readingOf } from "./choices.js";
import { isNode, plain, split } from "./terms.js";
import * as text from "./text.js";

export const asFacts = true;
export const layout = "columns";

const BOOKKEEPING = /^(CHECK$|lex_id$|proj )/;
const FIRST = ["PRED", "SUBJ", "OBJ", "OBJ-TH", "OBL", "COMP", "XCOMP", "ADJUNCT"];
const DEEPEST = 30;

const number = (node) => node.slice(4, -1);
const rank = (row) => (FIRST.includes(row.name) ? FIRST.indexOf(row.name) : FIRST.length);

/** A fact is marked if the stage beside has none with the same `identity`. */
export function draw(stage, { stages, event, detail, redraw, identity = (fact) => fact, lacksPreds }) {
  const showAll = detail === "all";
  if (!stage.facts) return text.draw(stage);
  const place = stages.indexOf(stage);
  const reading = readingOf(stage, stages);
  const visible = (each) => each.facts.filter(({ context }) => readingOf(each, stages).holds(context) !== false);
  const other = stages[place ? place - 1 : 1];
  const unchanged = other.facts && new Set(visible(other).map((each) => identity(each.fact)));
  const touched = new Set(event && [event.consumed, event.kept, event.added].flat().map((each) => each?.replace?.(/^<1>/, "")));
  const { nodes, loose } = graph(visible(stage));
  if (detail === "preds" && !lacksPreds) keepPreds(nodes);
  const { roots, homes } = arrange(nodes, showAll);

  const context = (row) =>
    reading.holds(row.context) === null && h("span.context", {}, drawContext(row.context, reading, redraw));
  const marked = (row, ...content) => {
    const tag = !unchanged || unchanged.has(identity(row.fact)) ? "span" : place ? "ins" : "del";
    return h(`${tag}.${touched.has(row.fact) ? "touched" : ""}`, { title: row.fact }, content);
  };
  const link = (node) => {
    const preds = (nodes.get(node)?.rows ?? []).filter((row) => row.name === "PRED" && !isNode(row.value));
    const names = [...new Set(preds.map((row) => plain(row.value)))].join("|");
    return h("span.link", {}, h("span.index", {}, number(node)), names);
  };
  const term = (value) => (isNode(value) ? link(value) : plain(value));
  const slots = (node, name) =>
    node.slots
      .filter((row) => row.name === name)
      .sort((a, b) => a.slot - b.slot)
      .map((row, at) => [at > 0 && ", ", context(row), marked(row, term(row.value))]);

  function value(row, node) {
    if (homes.get(row.value) === row) return matrix(row.value);
    if (row.name !== "PRED" || isNode(row.value)) return marked(row, term(row.value));
    const args = slots(node, "arg");
    return h("span.pred", {}, "‘", marked(row, plain(row.value)), args.length > 0 && ["⟨", args, "⟩"], slots(node, "nonarg"), "’");
  }

  function matrix(name) {
    const node = nodes.get(name);
    const rows = node.rows.filter((row) => showAll || !BOOKKEEPING.test(row.name));
    const members = rows.filter((row) => row.isMember);
    const attributes = new Map();
    for (const row of rows.filter((each) => !each.isMember)) {
      attributes.set(row.name, [...(attributes.get(row.name) ?? []), row]);
    }
    const line = (row) => h("div.value", {}, context(row), row.isMember && isNode(row.value) && marked(row, "∋"), value(row, node));
    const cells = [...attributes].map(([label, same]) => [
      h("div.attribute", {}, same.length === 1 && homes.get(same[0].value) === same[0] ? marked(same[0], plain(label)) : plain(label)),
      h("div", {}, same.map(line)),
    ]);
    return h(
      "div.node",
      {},
      h("span.index", {}, number(name)),
      (cells.length > 0 || !members.length) && h("div.matrix", {}, cells),
      members.length > 0 && h("div.set", {}, members.map(line)),
    );
  }

  // Many structures beside that of the sentence are folded away.
  const [main, rest] = roots[0] === "var(0)" ? [roots.slice(0, 1), roots.slice(1)] : [roots, []];
  return [
    drawChoices(stage, place, reading, redraw),
    main.map(matrix),
    rest.length > 0 && h("details", { open: rest.length < 3 }, h("summary", {}, count(rest.length, "other structure")), rest.map(matrix)),
    loose.map((row) => h("div.value.fact", {}, context(row), marked(row, row.fact))),
    !nodes.size && !loose.length && h("p.quiet", {}, "No facts."),
  ];
}

/** The rows of each node, and the facts that are not about one. */
function graph(facts) {
  const nodes = new Map();
  const loose = [];
  const node = (name) => nodes.get(name) ?? nodes.set(name, { rows: [], slots: [] }).get(name);
  for (const fact of facts) {
    const { name, args } = split(fact.fact);
    const [first, second, third] = args;
    if (name === "in_set" && args.length === 2 && isNode(second)) {
      node(second).rows.push({ ...fact, name, value: first, isMember: true });
    } else if (args.length === 2 && isNode(first)) {
      node(first).rows.push({ ...fact, name, value: second });
    } else if (args.length === 3 && isNode(first) && /^(non)?arg$/.test(name)) {
      node(first).slots.push({ ...fact, name, slot: second, value: third });
    } else if (args.length === 3 && isNode(first) && name === "proj") {
      node(first).rows.push({ ...fact, name: `proj ${second}`, value: third });
    } else loose.push(fact);
  }
  for (const each of nodes.values()) {
    if (!each.rows.some((row) => row.name === "PRED" && !isNode(row.value))) {
      for (const row of each.slots.splice(0)) each.rows.push({ ...row, name: `${row.name} ${row.slot}` });
    }
    each.rows.sort((a, b) => rank(a) - rank(b));
  }
  return { nodes, loose };
}

/** Leaves only PREDs, and the rows that lead to one. */
function keepPreds(nodes) {
  const kept = new Set();
  const leads = (row) => row.name === "PRED" || (kept.has(row.value) && !BOOKKEEPING.test(row.name));
  for (let size = -1; size < kept.size; ) {
    size = kept.size;
    for (const [name, node] of nodes) if (node.rows.some(leads)) kept.add(name);
  }
  for (const [name, node] of nodes) {
    if (kept.has(name)) node.rows = node.rows.filter(leads);
    else nodes.delete(name);
  }
}

/** Each node is drawn once, at the row nearest to a root: its home. Other rows link to it. */
function arrange(nodes, showAll) {
  const pointed = new Set([...nodes.values()].flatMap((node) => node.rows.map((row) => row.value)));
  const names = [...nodes.keys()];
  const homes = new Map();
  const roots = [];
  const aside = [];
  function spread(root, isShown) {
    homes.set(root, null);
    const queue = [[root, 0]];
    for (const [name, depth] of queue) {
      for (const row of nodes.get(name).rows) {
        if (!nodes.has(row.value) || homes.has(row.value) || depth === DEEPEST) continue;
        if (isShown && !showAll && BOOKKEEPING.test(row.name)) aside.push(row.value);
        else {
          homes.set(row.value, row);
          queue.push([row.value, depth + 1]);
        }
      }
    }
  }
  function start(candidates, isShown) {
    for (const name of candidates) {
      if (!nodes.has(name) || homes.has(name)) continue;
      if (isShown) roots.push(name);
      spread(name, isShown);
    }
  }
  start(["var(0)", ...names.filter((name) => !pointed.has(name))], true);
  start(aside, false);
  start(names, true);
  return { roots, homes };
}
