// The alternatives that the user has picked. A context is true, false, or null while it is still open.

import { split } from "./terms.js";

export class Reading {
  #picks = new Map();
  #known = new Map();

  constructor(choices) {
    this.choices = choices;
    this.choiceOf = new Map(choices.flatMap((choice) => choice.alternatives.map((name) => [name, choice])));
  }

  get isPacked() {
    return this.#picks.size === 0;
  }

  holds(context) {
    if (!this.#known.has(context)) this.#known.set(context, this.#evaluate(context));
    return this.#known.get(context);
  }

  /** Picks an alternative, along with what it depends on, or else takes it back. */
  toggle(name) {
    const choice = this.choiceOf.get(name);
    if (this.#picks.get(choice) === name) this.#set(choice, null);
    else this.#require(name, true);
    for (const each of this.choices) {
      if (this.#picks.has(each) && this.holds(each.context) !== true) this.#set(each, null);
    }
  }

  clear() {
    this.#picks.clear();
    this.#known.clear();
  }

  #set(choice, name) {
    if (name === null) this.#picks.delete(choice);
    else this.#picks.set(choice, name);
    this.#known.clear();
  }

  #evaluate(context) {
    const { name, args } = split(context);
    const choice = this.choiceOf.get(context);
    if (choice) {
      const outer = this.holds(choice.context);
      if (outer === false || choice.alternatives.length === 1) return outer;
      return this.#picks.has(choice) ? this.#picks.get(choice) === context && outer : null;
    }
    if (!args.length) return name === "1";
    const values = args.map((each) => this.holds(each));
    if (name === "not") return values[0] === null ? null : !values[0];
    const decisive = name === "or";
    return values.includes(decisive) ? decisive : values.includes(null) ? null : !decisive;
  }

  #require(context, wanted) {
    if (this.holds(context) === wanted) return;
    const { name, args } = split(context);
    const choice = this.choiceOf.get(context);
    if (choice) {
      const pick = wanted ? context : choice.alternatives.find((each) => each !== context);
      this.#require(choice.context, pick !== undefined);
      if (pick !== undefined) this.#set(choice, pick);
    } else if (name === "not") {
      this.#require(args[0], !wanted);
    } else if (wanted === (name === "and")) {
      for (const each of args) this.#require(each, wanted);
    } else if (args.length) {
      this.#require(args.find((each) => this.holds(each) === null) ?? args[0], wanted);
    }
  }
}
