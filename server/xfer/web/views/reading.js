// What the user has picked among the readings, and what the server says that this leaves.

import { ask } from "../server.js";

const REMEMBERED = 30;

/** The selection of the run that is shown. Picks about the input outlast a run, unless the input has changed. */
export function selectionOf(state) {
  const { memory } = state;
  if (memory.selection?.reply !== state.reply) memory.selection = new Selection(state, memory.selection);
  return memory.selection;
}

/** The name of a stage, as in "a pick about the input". */
export function sideName(place, chain) {
  return place === 0 ? "input" : place === chain.length ? "output" : `after ${chain[place - 1]}`;
}

class Selection {
  /** `picks` are {stage, claim, holds, wording}. `side` is the stage to choose from, and `reading` a rank or 0. */
  asked;
  /** The server's reply to `answered`, which lags behind `asked` while the server works. */
  answer = null;
  answered = null;
  /** Earlier values of `asked.picks`. */
  history = [];
  notice = null;
  #answers = new Map();

  constructor({ reply, stages, trial, redraw, memory }, earlier) {
    Object.assign(this, { reply, trial: trial(), whole: stages });
    this.redraw = () => memory.selection === this && redraw();
    this.sides = stages.flatMap((stage, place) => (stage.facts && BigInt(stage.solutions) > 1n ? [place] : []));
    const weighted = this.sides.findLast((place) => stages[place].facts.some(({ fact }) => fact.startsWith("weight(")));
    const same = (part) => JSON.stringify(part(earlier?.trial)) === JSON.stringify(part(this.trial));
    const hasSameInput = same((each) => [each?.transfer.input, each?.transfer.options]);
    const hasSameRules = same((each) => [each?.files, each?.chain]);
    const before = hasSameInput ? earlier.asked : { picks: [] };
    const picks = before.picks.filter((pick) => pick.stage === 0 || hasSameRules);
    if (picks.length < before.picks.length) this.notice = { text: "The rules have changed, so only the picks about the input are kept." };
    const side = this.sides.includes(before.side) ? before.side : weighted ?? this.sides[0];
    this.asked = { picks, side, reading: 0 };
    if (this.sides.length) this.#ask(this.asked);
  }

  /** The stages to draw. Once the server has answered, each has `left`, and each fact a `count` and a `group`. */
  get stages() {
    return this.answer?.stages ?? this.whole;
  }

  get isBusy() {
    return this.sides.length > 0 && this.asked !== this.answered;
  }

  /** A pick is ignored while the server works, since it was made from counts that no longer hold. */
  pick(pick) {
    if (!this.isBusy) this.#change([...this.asked.picks, pick]);
  }

  drop(...picks) {
    this.#change(this.asked.picks.filter((each) => !picks.includes(each)));
  }

  undo() {
    const picks = this.history.pop() ?? this.asked.picks.slice(0, -1);
    this.#go({ picks, reading: 0 });
  }

  turnTo(side) {
    this.#go({ side, reading: 0 });
  }

  step(reading) {
    this.#go({ reading });
  }

  /** The server's reply to an export of what is shown. */
  export() {
    return ask("export", this.#request(this.answered));
  }

  /** Those of a reply's warnings that the run itself did not give. */
  news(warnings) {
    return warnings.filter((message) => !this.reply.warnings?.some((each) => each.message === message));
  }

  tell(notice) {
    this.notice = notice;
    this.redraw();
  }

  #change(picks) {
    this.history.push(this.asked.picks);
    this.#go({ picks, reading: 0 });
  }

  #go(changes) {
    this.asked = { ...this.asked, ...changes };
    this.#ask(this.asked);
    this.tell(null);
  }

  #request({ picks, side, reading }) {
    return { ...this.trial, side, reading, picks: picks.map(({ stage, claim, holds }) => ({ stage, claim, holds })) };
  }

  async #ask(asked) {
    const key = JSON.stringify(asked);
    try {
      const answer = await (this.#answers.get(key) ?? ask("choose", this.#request(asked)));
      this.#answers.set(key, answer);
      if (this.#answers.size > REMEMBERED) this.#answers.delete(this.#answers.keys().next().value);
      if (asked !== this.asked) return;
      Object.assign(this, { answer, answered: asked });
    } catch (error) {
      if (asked !== this.asked) return;
      this.asked = this.answered ??= { ...asked, picks: [] };
      if (this.history.at(-1) === this.asked.picks) this.history.pop();
      this.notice = { text: `The readings could not be narrowed: ${error.message}`, kind: "error" };
    }
    this.redraw();
  }
}
