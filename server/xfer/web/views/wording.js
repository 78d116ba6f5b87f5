// Discriminants and counts, as a linguist would write them. prolog/prs/ranking/relations.pl describes the claims.

import { isPred, outline } from "./outline.js";
import { isNode, plain, split } from "./terms.js";

const digits = (number, figures) => String(number).replace(/\d/g, (digit) => figures[digit]);

/** A count, given as text. One with more than `most` digits is rounded. */
export function figure(count, most = 24) {
  if (count.length <= most) return BigInt(count).toLocaleString("en");
  const [leading, carry] = Number(`${count[0]}.${count.slice(1, 9)}`).toExponential(1).split("e");
  return `${leading}×10${digits(count.length - 1 + Number(carry), "⁰¹²³⁴⁵⁶⁷⁸⁹")}`;
}

export const readings = (count, most) => `${figure(count, most)} reading${count === "1" ? "" : "s"}`;

export const fraction = (count, total) => Number((BigInt(count) * 10n ** 9n) / BigInt(total)) / 1e9;

export function percent(share) {
  if (share < 0.005) return "<1%";
  return share >= 0.995 && share < 1 ? ">99%" : `${Math.round(100 * share)}%`;
}

/** Words one stage. A wording is a list of [kind, text], where the kind is `word`, `step`, `atom` or `text`. */
export class Wording {
  #ids = new Map();
  #outline;

  constructor({ facts, words = [] }) {
    this.facts = facts;
    for (const [name, id] of words.map((each) => split(each).args)) this.#ids.set(name, [...(this.#ids.get(name) ?? []), id]);
  }

  /** Tells apart the words that are spelt alike, if just one of them has any of these ids. */
  subscript(name, ids) {
    const all = this.#ids.get(name) ?? [];
    const own = all.filter((id) => ids.includes(id));
    return all.length > 1 && own.length === 1 ? digits(all.indexOf(own[0]) + 1, "₀₁₂₃₄₅₆₇₈₉") : "";
  }

  /** The words that a node of an outline can be. */
  names(node, { nodes, ids }) {
    const preds = (nodes.get(node)?.rows ?? []).filter(isPred);
    return preds.map(({ value }) => plain(value) + this.subscript(value, [node, ...ids.get(node)]));
  }

  claim(claim) {
    const { name, args } = split(claim);
    if (name === "word") return [["word", `‘${plain(args[0])}${this.subscript(args[0], [args[1]])}’`]];
    if (name === "value") return [["atom", plain(args[0])]];
    if (name === "path") return [...this.claim(args[0]), ...args.slice(2).map(step), ...this.claim(args[1])];
    return name === "fact" ? this.#fact(args[0]) : [["text", name]];
  }

  #fact(fact) {
    const { name, args } = split(fact);
    if (!args.some(isNode)) return [["atom", plain(fact)]];
    if (name === "in_set" && args.length === 2) return [...this.#owner(args[1]), step(name), ...this.#term(args[0])];
    if (isNode(args[0])) return [...this.#owner(args[0]), step(name), ...args.slice(1).flatMap((each) => this.#term(each))];
    return [step(name), ...args.flatMap((each) => this.#term(each))];
  }

  get #tree() {
    return (this.#outline ??= outline(this.facts, "all"));
  }

  #term(term) {
    if (!isNode(term)) return [["atom", plain(term)]];
    const names = this.names(term, this.#tree);
    return [names.length ? ["word", `‘${names.join("|")}’`] : ["text", `node ${term.slice(4, -1)}`]];
  }

  /** A node that is no word is known by the way to it. */
  #owner(node) {
    const home = this.#tree.homes.get(node);
    if (this.names(node, this.#tree).length || !isNode(node)) return this.#term(node);
    if (home) return [...this.#owner(home.owner), step(home.name)];
    return node === "var(0)" ? [["text", "top"]] : this.#term(node);
  }
}

const step = (attribute) => ["step", attribute === "in_set" ? "∋" : plain(attribute)];

export const asText = (wording) => wording.map(([, text]) => text).join(" ");
