// One stage's facts as nested attribute-value matrices, which fold.

import { count, h } from "../dom.js";
import { roving } from "./keys.js";
import { isPred, leads, outline } from "./outline.js";
import { isNode, plain } from "./terms.js";
import { Wording, figure, fraction, percent, readings } from "./wording.js";

const OTHERS = "others";
const COLOURS = 6;
/** A node without words is unfolded along with its owner, if it has no more facts than this in all. */
const FEW = 8;

const number = (node) => node.slice(4, -1);
const featuresOf = (node) => `features of ${node}`;
const some = (names, most, between) => names.slice(0, most).join(between) + (names.length > most ? `${between}…` : "");

/** What keeps an argument in its place when some before it are missing. */
function gap(previous, { slot }) {
  const missing = slot - (previous?.slot ?? 0) - 1;
  return missing > 0 && (missing > 4 ? `${slot}: ` : "–, ".repeat(missing));
}

export class Sheet {
  #ways = new Map();
  #sizes = new Map();
  #changed = new Set();
  #colours = new Map();

  /**
   * `mark(fact)` is the tag that shows a change, if there is one. `contexts` has those of the facts before any pick.
   * `onPick(claim, wording)` keeps the readings that have a fact.
   */
  constructor(stage, { place, detail, folds, isCompact, query, touched, mark, contexts, onPick }) {
    Object.assign(this, { stage, place, detail, folds, isCompact, query, touched, mark, contexts, onPick });
    this.tree = outline(stage.facts, detail);
    this.wording = new Wording(stage);
    /** Every row that can be drawn, in the order of the page. */
    this.rows = [];
    for (const root of this.tree.roots) this.#survey(root, []);
    for (const root of this.tree.others) this.#survey(root, [OTHERS]);
    this.rows = this.rows.concat(this.tree.loose);
    const groups = new Set(this.rows.filter((row) => row.count !== stage.left).map((row) => row.group));
    if (groups.size <= COLOURS) for (const group of groups) this.#colours.set(group, this.#colours.size);
    folds.begin((key) => !isCompact || this.#isSlight(key) || (key === this.tree.roots[0] && this.tree.roots.length === 1));
  }

  /** The keys of the parts that must be open for a row to be seen, the outermost first. */
  wayTo(row) {
    if (!row.owner) return [];
    return this.#isFeature(row) ? [...this.#ways.get(row.owner), featuresOf(row.owner)] : this.#ways.get(row.owner);
  }

  isHit(row) {
    const texts = row.owner ? [!row.isMember && !row.slot && row.name, !isNode(row.value) && row.value] : [row.fact];
    return Boolean(this.query) && texts.some((text) => text && plain(text).toLowerCase().includes(this.query));
  }

  elementOf(row) {
    return [...this.element.querySelectorAll(".said")].find((each) => each.title === row.fact);
  }

  draw() {
    const { roots, others, loose } = this.tree;
    const rest = (isOpen) =>
      h("div", {}, this.#fold(OTHERS, isOpen, "more", count(others.length, "other structure")), isOpen && others.map((each) => this.#node(each)));
    this.element = h("div.sheet", { onkeydown: (event) => this.#press(event) },
      roots.map((each) => this.#node(each)),
      others.length > 0 && this.folds.part(OTHERS, Infinity, rest),
      loose.map((row) => h("div.value.fact", {}, this.#share(row), this.#said(row, row.fact))),
      !this.rows.length && h("p.quiet", {}, this.stage.left === "0" ? "No reading is left." : "No facts."));
    return roving(this.element, { ArrowUp: -1, ArrowDown: 1 });
  }

  #survey(name, way) {
    const start = this.rows.length;
    const { rows, slots } = this.tree.nodes.get(name);
    this.#ways.set(name, [...way, name]);
    for (const row of [...slots, ...rows]) {
      this.rows.push(row);
      if (this.mark(row.fact)) for (const key of this.wayTo(row)) this.#changed.add(key);
      if (this.tree.homes.get(row.value) === row) this.#survey(row.value, this.wayTo(row));
    }
    this.#sizes.set(name, this.rows.length - start);
  }

  #isSlight(key) {
    return !this.tree.worded.has(key) && this.#sizes.get(key) <= FEW && this.tree.homes.get(key) !== null;
  }

  /** Where room is short, what does not lead to a word is folded on its own. */
  #isFeature(row) {
    const { nodes, worded } = this.tree;
    const isMinor = (each) => !each.isMember && !each.slot && !leads(each, worded);
    if (!this.isCompact || !worded.has(row.owner) || !isMinor(row)) return false;
    return nodes.get(row.owner).rows.some((each) => each.name !== row.name && isMinor(each));
  }

  #fold(key, isOpen, kind, ...label) {
    const onclick = () => this.folds.set(key, !isOpen).querySelector(`[name="${CSS.escape(`${this.place} ${key}`)}"]`).focus({ preventScroll: true });
    const isChanged = !isOpen && this.#changed.has(key);
    const properties = { name: `${this.place} ${key}`, ariaExpanded: String(isOpen), tabIndex: -1, onclick };
    return h(`button.fold.${kind}`, properties, label, isChanged && h(`span.dot.${this.place ? "new" : "taken"}`, { role: "img", ariaLabel: "with changes" }));
  }

  /** Right unfolds. Left folds, or else goes to what the button is in. */
  #press(event) {
    const { key, target } = event;
    if (!["ArrowLeft", "ArrowRight"].includes(key) || !target.matches("button") || event.altKey) return;
    event.preventDefault();
    if (target.ariaExpanded === String(key === "ArrowLeft")) target.click();
    else if (key === "ArrowLeft") target.parentElement.parentElement.closest(".node")?.firstChild.focus();
  }

  #node(name) {
    const index = () => h("span.index", {}, number(name));
    return this.folds.part(name, this.#ways.get(name).length, (isOpen) =>
      isOpen
        ? h("div.node", {}, this.#fold(name, true, "open", index()), this.#inside(name))
        : h("div.node", {}, this.#fold(name, false, "shut", index(), h("span.gist", {}, this.#gist(name)))));
  }

  #gist(name) {
    const { rows } = this.tree.nodes.get(name);
    const members = rows.filter((row) => row.isMember);
    const own = this.wording.names(name, this.tree);
    const listed = (texts) => some([...new Set(texts)], 2, ", ") || "…";
    const set = members.length > 0 && `{${listed(members.flatMap((row) => this.#wordsIn(row.value, 3)))}}`;
    const inner = () => `[${listed(this.tree.worded.has(name) ? this.#wordsIn(name, 3) : rows.map((row) => plain(row.name)))}]`;
    return [own.length > 0 && `‘${some(own, 2, "|")}’`, set].filter(Boolean).join(" or ") || inner();
  }

  /** The words that a value is, or else the nearest ones inside it. */
  #wordsIn(value, depth) {
    if (!isNode(value)) return [plain(value)];
    const own = this.wording.names(value, this.tree);
    const onward = (this.tree.nodes.get(value)?.rows ?? []).filter((row) => leads(row, this.tree.worded));
    return own.length || !depth ? own : onward.flatMap((row) => this.#wordsIn(row.value, depth - 1));
  }

  #inside(name) {
    const { rows } = this.tree.nodes.get(name);
    const members = rows.filter((row) => row.isMember);
    const features = rows.filter((row) => this.#isFeature(row));
    const shown = rows.filter((row) => !row.isMember && !this.#isFeature(row));
    const key = featuresOf(name);
    const more = (isOpen) =>
      h("div.features", {}, this.#fold(key, isOpen, "more", count(new Set(features.map((row) => row.name)).size, "feature")), isOpen && this.#cells(features));
    const matrix = (members.length < rows.length || !rows.length) &&
      h("div.matrix", {}, this.#cells(shown), features.length > 0 && this.folds.part(key, 100 + this.#ways.get(name).length, more));
    return h("div", {}, matrix, members.length > 0 && h("div.set", {}, members.map((row) => this.#line(row))));
  }

  #cells(rows) {
    const attributes = new Map();
    for (const row of rows) attributes.set(row.name, [...(attributes.get(row.name) ?? []), row]);
    return [...attributes].map(([label, same]) => {
      const isHome = same.length === 1 && this.tree.homes.get(same[0].value) === same[0];
      return [
        h("div.attribute", {}, isHome ? this.#said(same[0], plain(label)) : plain(label)),
        h("div", {}, same.map((row) => this.#line(row, isHome))),
      ];
    });
  }

  #line(row, isSaid) {
    const { homes, ids, nodes } = this.tree;
    const line = (...content) => h("div.value", {}, this.#share(row, homes.get(row.owner)), content);
    if (homes.get(row.value) === row) return line(!isSaid && this.#said(row, row.isMember ? "∋" : "→"), this.#node(row.value));
    if (!isPred(row)) return line(this.#said(row, this.#term(row.value)));
    const slots = (name) =>
      nodes.get(row.owner).slots.filter((each) => each.name === name).map((each, at, all) =>
        [at > 0 && (all[at - 1].slot === each.slot ? " | " : ", "), gap(all[at - 1], each), this.#share(each, row), this.#said(each, this.#term(each.value))]);
    const args = slots("arg");
    const subscript = this.wording.subscript(row.value, [row.owner, ...ids.get(row.owner)]);
    return line(h("span.pred", {}, "‘", this.#said(row, plain(row.value)), subscript, args.length > 0 && ["⟨", args, "⟩"], slots("nonarg"), "’"));
  }

  #said(row, ...content) {
    const classes = `said.${this.touched.has(row.fact) ? "touched" : ""}.${this.isHit(row) ? "hit" : ""}`;
    return h(`${this.mark(row.fact) ?? "span"}.${classes}`, { title: row.fact }, content);
  }

  /** A node that is drawn elsewhere is a link to that place. */
  #term(value) {
    if (!isNode(value)) return plain(value);
    const names = some(this.wording.names(value, this.tree), 2, "|");
    const label = [h("span.index", {}, number(value)), names || (this.tree.worded.has(value) && this.#gist(value))];
    if (!this.#ways.has(value)) return h("span.link", {}, label);
    const onclick = () => {
      for (const key of this.#ways.get(value)) if (!this.folds.isOpen(key)) this.folds.set(key, true);
      this.element.querySelector(`[name="${this.place} ${value}"]`).focus({ focusVisible: true });
    };
    return h("button.link", { onclick, tabIndex: -1 }, label);
  }

  /** How many readings have a row, unless they are just those of the row that it is `within`. */
  #share(row, within) {
    const { left } = this.stage;
    const context = this.contexts.get(row.fact);
    if (!left) return context !== "1" && context !== within?.context && h("span.share", {}, context.length > 12 ? "…" : context);
    if (row.count === left || row.group === within?.group) return null;
    const onclick = () => this.onPick(`fact(${row.fact})`, this.wording.claim(`fact(${row.fact})`));
    const title = `In ${figure(row.count)} of ${readings(left)}. Click to keep those.\nContext: ${some([...(context ?? "")], 200, "")}`;
    const label = left.length <= 3 ? `${row.count}/${left}` : percent(fraction(row.count, left));
    return h(`button.share.colour-${this.#colours.get(row.group)}`, { onclick, title, tabIndex: -1 }, label);
  }
}
