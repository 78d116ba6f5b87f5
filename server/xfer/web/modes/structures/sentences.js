// PRS rules on many sentences or structures: all are run once, and then one at a time is fetched with its trace.

import { h } from "../../dom.js";
import { ask } from "../../server.js";
import { problemsOf } from "../../shell.js";

export const INPUT = "<input>";
const OF_ONE_SENTENCE = ["bad_input", "rule_failed", "limit_exceeded", "timeout"];
const OF_WORDS = ["conllu", "apertium", "ana"];

export class Sentences {
  #list;
  #sought = "";
  #miss = "";
  /** The sentence to show, from 1. */
  number = 1;

  /** Null unless the rules take this input a sentence at a time. `trial` is the body of a run. */
  static async survey(trial, format, rulesets, number) {
    if (!format || rulesets.some((each) => each.formalism !== "prs")) return null;
    const { sentences: list } = await ask("survey", { ...trial, transfer: { ...trial.transfer, from: format } });
    const sentences = Object.assign(new Sentences(), { format, hasWords: OF_WORDS.includes(format) });
    sentences.#list = list;
    if (Number.isInteger(number)) sentences.number = Math.max(1, Math.min(number, list.length));
    return list.length > 1 || sentences.hasWords ? sentences : null;
  }

  get line() {
    return this.#list[this.number - 1].line;
  }

  /** The fields of a transfer for the sentence alone, with the state and the history that those before it left. */
  get alone() {
    const memory = this.#list.slice(0, this.number).findLast((each) => each.memory)?.memory;
    return { ...memory, from: this.format, input: this.#list[this.number - 1].text };
  }

  /** The reply to a trial of the sentence alone, with lines that count from the start of the input. Words get no `why`. */
  async run(trial) {
    const { line } = this;
    const reply = await ask(this.hasWords ? "survey/sentence" : "run", trial).catch((error) => {
      // The other sentences must stay within reach.
      if (!OF_ONE_SENTENCE.includes(error.code)) throw error;
      const stages = [{ output: trial.transfer.input }, ...trial.chain.map(() => ({ error: error.message }))];
      return { stages, warnings: problemsOf(error), hasFailed: true };
    });
    const located = (each) => ((each.file ?? INPUT) === INPUT ? { ...each, file: INPUT, line: line + (each.line ?? 1) - 1 } : each);
    return { ...reply, warnings: reply.warnings.map(located) };
  }

  /** The number of the nearest sentence in a direction that passes a test. The search goes round at the ends. */
  #seek(step, test) {
    const size = this.#list.length;
    for (let far = 1; far <= size; far++) {
      const at = (this.number - 1 + step * far + size) % size;
      if (test(this.#list[at])) return at + 1;
    }
    return null;
  }

  /** The controls. They set `number`, and then call `onChange`. */
  bar(onChange) {
    const list = this.#list;
    if (list.length < 2) return null;
    const go = (number, miss = "") => {
      [this.number, this.#miss] = [number ?? this.number, number ? "" : miss];
      onChange();
    };
    // A disabled button would lose the focus.
    const arrow = (step, noun, number) => {
      const name = `${step < 0 ? "Previous" : "Next"} ${noun}`;
      const isIdle = !number || number === this.number;
      return h("button", { name, title: name, ariaLabel: name, ariaDisabled: String(isIdle), onclick: () => isIdle || go(number) }, step < 0 ? "‹" : "›");
    };
    const among = (test, kind, noun) => {
      const all = list.filter(test);
      const rank = all.indexOf(list[this.number - 1]) + 1;
      const words = h(`span.among.${rank ? "here" : ""}`, {}, rank > 0 && `${rank} of `, `${all.length} ${kind}`);
      return h("span.steps", {}, arrow(-1, noun, this.#seek(-1, test)), arrow(1, noun, this.#seek(1, test)), words);
    };
    const jump = ({ key, target: { value } }) => {
      if (key !== "Enter") return;
      const number = /^\d+$/.test(value.trim()) && Number(value);
      go(number >= 1 && number <= list.length ? number : null, `There is no sentence ${value}.`);
    };
    const find = ({ key, shiftKey, ctrlKey, metaKey, target: { value } }) => {
      if (key !== "Enter" || ctrlKey || metaKey || !value.trim()) return;
      const fold = (text) => text.normalize().toLowerCase();
      const [step, wanted] = [shiftKey ? -1 : 1, fold(value.trim())];
      go(this.#seek(step, (each) => each.id === value.trim()) ?? this.#seek(step, (each) => fold(each.text).includes(wanted)), "No sentence has that.");
    };
    const oninput = ({ target }) => (this.#sought = target.value);
    const hasProblem = (each) => each.has_problem;
    return h("div.bar.sentences", { role: "group", ariaLabel: "Sentences" },
      h("span.steps", {},
        arrow(-1, "sentence", this.number - 1),
        h("input", { name: "sentence", ariaLabel: "Sentence number", inputMode: "numeric", size: String(list.length).length, value: this.number, onkeydown: jump }),
        `of ${list.length}`,
        arrow(1, "sentence", this.number < list.length && this.number + 1)),
      this.hasWords && among((each) => each.is_changed, "changed", "changed sentence"),
      list.some(hasProblem) && among(hasProblem, "with problems", "sentence with a problem"),
      h(`span.grow.${this.#miss ? "error" : "quiet"}`, { role: "status" }, this.#miss || list[this.number - 1].id),
      h("input", { name: "sought", type: "search", ariaLabel: "Find a sentence", placeholder: "Find: sent_id or text", size: 17, value: this.#sought, oninput, onkeydown: find }));
  }
}
