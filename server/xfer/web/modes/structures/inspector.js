// Stepping through a trace, and the answers to why a rule did or did not apply.

import { byId, count, fill, h } from "../../dom.js";

/** Where the user wrote a rule: for one from a template, that is the call. */
const placeOf = (rule) => rule.call ?? rule;

export class Inspector {
  #trace = [];
  #answers = [];
  #step = -1;
  #unlisted = 0;
  #coming = null;
  /** Answers the last question again. */
  #again = null;

  constructor({ showLine, redraw }) {
    Object.assign(this, { showLine, redraw });
    byId("previous").onclick = () => this.#go(this.#step - 1);
    byId("next").onclick = () => this.#go(this.#step + 1);
  }

  get event() {
    return this.#trace[this.#step];
  }

  clear() {
    [this.#trace, this.#answers, this.#step, this.#coming, this.#again] = [[], [], -1, null, null];
    for (const id of ["position", "event", "answers", "rule-list"]) fill(byId(id));
  }

  /** `coming` is a promise of the answers, if the reply has none yet. The last question is then answered again. */
  async show(reply, rulesets, coming) {
    [this.#trace, this.#step, this.#coming] = [reply.trace ?? [], -1, coming];
    this.#drawEvent();
    byId("rule-list").inert = Boolean(coming);
    if (!coming) {
      this.#again = null;
      return this.#list(reply.why ?? [], rulesets);
    }
    fill(byId("answers"), h("p.quiet", {}, "Asking about this sentence…"));
    const answers = await coming.catch((error) => error);
    if (this.#coming !== coming || !answers) return undefined;
    this.#coming = null;
    byId("rule-list").inert = false;
    this.#list(Array.isArray(answers) ? answers : [], rulesets);
    return Array.isArray(answers) ? this.#again?.() : fill(byId("answers"), h("p.error", {}, `There are no answers: ${answers.message}`));
  }

  #list(answers, rulesets) {
    this.#answers = answers;
    this.#unlisted = rulesets.reduce((sum, each) => sum + each.rules, 0) - answers.length;
    fill(byId("answers"), h("p.quiet", {}, "Click a rule's line number, or its number below. Filled ones applied."));
    const names = [...new Set(this.#answers.map((each) => each.ruleset))];
    const button = (answer) =>
      h(`button.${answer.applied ? "applied" : ""}`, {
        ariaLabel: `Rule ${answer.rule} of ${answer.ruleset}, ${answer.applied ? "applied" : "not applied"}`,
        title: answer.call?.text ?? answer.comment ?? "",
        onclick: () => this.explainNumber(answer.rule, answer.ruleset),
      }, answer.rule);
    fill(byId("rule-list"), names.map((name) =>
      h("div", {}, names.length > 1 && `${name} `, this.#answers.filter((each) => each.ruleset === name).map(button))));
  }

  explainNumber(number, ruleset, moves = true) {
    this.#again = () => this.explainNumber(number, ruleset, false);
    if (!this.#coming) this.#answer(this.#answers.filter((each) => each.rule === number && each.ruleset === (ruleset ?? each.ruleset)), moves);
  }

  /** The rules that start nearest above a line. In a template, those are the rules of all its calls. */
  explainLine(file, line) {
    this.#again = () => this.explainLine(file, line);
    if (this.#coming) return;
    const starts = (answer) => [answer, answer.call].filter((at) => at?.file === file && at.line <= line).map((at) => at.line);
    const nearest = Math.max(...this.#answers.flatMap(starts));
    this.#answer(this.#answers.filter((each) => starts(each).includes(nearest)), false);
    if (this.#unlisted > 0) {
      const notice = `Only listed rules are found by line. For the other ${this.#unlisted}, enter a number above.`;
      byId("answers").prepend(h("div.warning", {}, notice));
    }
  }

  #answer(answers, moves) {
    const drawn = answers.map((answer) =>
      h("div.answer", {},
        h("strong", {}, `Rule ${answer.rule} ${answer.applied ? "applied" : "did not apply"}`), " ", this.#source(answer),
        answer.sentence > 1 && ` in sentence ${answer.sentence}`,
        h("div", {}, answer.message),
        (answer.advice ?? []).map((advice) => h("div.advice", {}, advice)),
        (answer.hints ?? []).map((hint) => h("div.hint", {}, h("strong", {}, "Hint: "), hint)),
        answer.unmet ? nearestMatch(answer) : table({ "failed at": answer.pattern, closest: answer.closest, with: bindings(answer) })));
    fill(byId("answers"), drawn.length ? drawn : h("p.quiet", {}, "No listed rule starts at or above this line."));
    if (moves && answers.length) this.showLine(placeOf(answers[0]));
  }

  #source(rule) {
    const link = (at, label) => at?.line && h("button.place", { onclick: () => this.showLine(at) }, label);
    return [link(rule, `${rule.file}:${rule.line}`), " ", link(rule.call, rule.call?.text), rule.comment];
  }

  #go(step) {
    this.#step = Math.max(-1, Math.min(step, this.#trace.length - 1));
    this.#drawEvent();
    if (this.event) this.showLine(placeOf(this.event));
    this.redraw();
  }

  #drawEvent() {
    const { event } = this;
    const total = this.#trace.length;
    fill(byId("position"), event ? `${this.#step + 1} of ${total}` : count(total, "step"));
    if (!event) return fill(byId("event"), h("p.quiet", {}, total ? "Next shows what the first rule did." : "No rule applied."));
    const { consumed, kept, added, before, after, notes } = event;
    const context = event.context !== "1" && event.context;
    return fill(byId("event"),
      h("strong", {}, `Rule ${event.rule} ${event.outcome}`, event.outranked_by && ` by rule ${event.outranked_by}`),
      " ", this.#source(event),
      table({ stage: event.position && `${event.stage} #${event.position}, at swork ${event.first}`, in: context, consumed, kept, added, before, after, with: bindings(event), notes }));
  }
}

const bindings = (rule) => Object.entries(rule.bindings ?? {}).map(([name, value]) => `${name} = ${value}`);

/** The match with the fewest unmet conditions, and each of those. */
function nearestMatch(answer) {
  const { met, unmet, untested } = answer;
  const item = (each) => h("li", {}, h("code", {}, each.pattern), ` ${each.message}`);
  return [
    table({ meets: `${met} of ${count(met + unmet.length + untested.length, "condition")}`, with: bindings(answer) }),
    unmet.length > 1 ? h("ul.unmet", {}, unmet.map(item)) : table({ "failed at": answer.pattern, closest: answer.closest }),
    table({ "not tested": untested }),
  ];
}

function table(rows) {
  const shown = (value) => (typeof value === "string" ? value : JSON.stringify(value));
  const filled = Object.entries(rows).filter(([, value]) => value?.length);
  return h("dl", {}, filled.map(([name, value]) => [h("dt", {}, name), h("dd", {}, [value].flat().map(shown).join(",  "))]));
}
