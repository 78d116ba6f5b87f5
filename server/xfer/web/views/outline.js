// Facts as a tree of nodes: which rows each node has, and where it is drawn.

import { isNode, split } from "./terms.js";

const BOOKKEEPING = /^(CHECK$|lex_id$|scopes$|proj )/;
const FIRST = ["PRED", "SUBJ", "OBJ", "OBJ-TH", "OBL", "COMP", "XCOMP", "ADJUNCT"];
const DEEPEST = 30;

const rank = (row) => (FIRST.includes(row.name) ? FIRST.indexOf(row.name) : FIRST.length);

export const isPred = (row) => row.name === "PRED" && !isNode(row.value);

/**
 * - `nodes` has each node's `rows`, and the `slots` of its PRED. A row is a fact with `owner`, `name` and `value`.
 * - `loose` are the facts that are not about a node.
 * - `homes` has the row at which each node is drawn, or null for a root.
 * - `roots` are the sentence's structures, and `others` the rest.
 * - `worded` are the nodes that have a PRED or lead to one.
 */
export function outline(facts, detail) {
  const { nodes, loose } = graph(facts);
  const ids = new Map([...nodes].map(([name, node]) => [name, node.rows.filter((row) => row.name === "lex_id").map((row) => row.value)]));
  const worded = wordedNodes(nodes);
  if (detail === "preds" && worded.size) {
    for (const [name, node] of nodes) {
      if (worded.has(name)) node.rows = node.rows.filter((row) => leads(row, worded));
      else nodes.delete(name);
    }
  }
  const { starts, homes } = arrange(nodes, detail === "all");
  if (detail !== "all") for (const node of nodes.values()) node.rows = node.rows.filter((row) => !BOOKKEEPING.test(row.name));
  const [roots, others] = starts[0] === "var(0)" ? [starts.slice(0, 1), starts.slice(1)] : [starts, []];
  return { nodes, loose, homes, roots, others, worded, ids };
}

/** Whether a row is a PRED, or on the way to one. */
export const leads = (row, worded) => row.name === "PRED" || (worded.has(row.value) && !BOOKKEEPING.test(row.name));

function graph(facts) {
  const nodes = new Map();
  const loose = [];
  const add = (owner, list, row) => (nodes.get(owner) ?? nodes.set(owner, { rows: [], slots: [] }).get(owner))[list].push({ ...row, owner });
  for (const fact of facts) {
    const { name, args } = split(fact.fact);
    const [first, second, third] = args;
    if (name === "in_set" && args.length === 2 && isNode(second)) {
      add(second, "rows", { ...fact, name, value: first, isMember: true });
    } else if (args.length === 2 && isNode(first)) {
      add(first, "rows", { ...fact, name, value: second });
    } else if (args.length === 3 && isNode(first) && /^(non)?arg$/.test(name)) {
      add(first, "slots", { ...fact, name, slot: second, value: third });
    } else if (args.length === 3 && isNode(first) && name === "proj") {
      add(first, "rows", { ...fact, name: `proj ${second}`, value: third });
    } else loose.push(fact);
  }
  for (const each of nodes.values()) {
    if (!each.rows.some(isPred)) {
      for (const row of each.slots.splice(0)) each.rows.push({ ...row, name: `${row.name} ${row.slot}` });
    }
    each.rows.sort((a, b) => rank(a) - rank(b));
    each.slots.sort((a, b) => a.slot - b.slot);
  }
  return { nodes, loose };
}

function wordedNodes(nodes) {
  const worded = new Set();
  for (let size = -1; size < worded.size; ) {
    size = worded.size;
    for (const [name, node] of nodes) if (node.rows.some((row) => leads(row, worded))) worded.add(name);
  }
  return worded;
}

/** Each node is drawn once, at the row nearest to a root: its home. Other rows link to it. */
function arrange(nodes, showAll) {
  const pointed = new Set([...nodes.values()].flatMap((node) => node.rows.map((row) => row.value)));
  const names = [...nodes.keys()];
  const homes = new Map();
  const starts = [];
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
      if (isShown) starts.push(name);
      spread(name, isShown);
    }
  }
  start(["var(0)", ...names.filter((name) => !pointed.has(name))], true);
  start(aside, false);
  start(names, true);
  return { starts, homes };
}
