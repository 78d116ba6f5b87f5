// Why a rule did or did not fire: a stage's rules to choose from, and the answer.

import { fill, h, refill } from "../../dom.js";
import { problemsOf, worded } from "../../shell.js";
import { drawLink, drawRule, goTo, placeOf } from "./places.js";

const MOST_SHOWN = 300;

export class Why {
  #pipeline;
  #reply;
  /** By stage, the promise of its rules as they were for the last translation. */
  #lists = new Map();
  #question;
  #turn = 0;

  #answer = h("div", { id: "sentence-answer", ariaLive: "polite" });
  #stage = h("select", { id: "sentence-stage", onchange: () => this.#drawList() });
  #filter = h("input.grow", { type: "search", ariaLabel: "Find a rule", placeholder: "Find a rule by its number or text", oninput: () => this.#drawList() });
  #list = h("div.rules", { role: "group", ariaLabel: "Rules of the stage" });
  element = h("div.why", {}, this.#answer, h("div.choose", {}, h("label", {}, "Stage ", this.#stage), this.#filter), this.#list);

  open(pipeline) {
    this.#pipeline = pipeline;
    this.#filter.value = "";
    this.#question = undefined;
    this.follow(undefined);
    fill(this.#stage);
    fill(this.#list);
    this.#say("Choose a rule below, or click its line number in the editor.");
  }

  /** Takes a new translation. Rules may have moved or changed since the last. */
  follow(reply) {
    this.#reply = reply;
    this.#lists.clear();
    this.#turn++;
  }

  /** Brings the list and the answer up to date. */
  async draw() {
    if (!this.#reply) return;
    const names = this.#reply.rulesets.map((each) => each.stage);
    const picked = [this.#question?.stage, this.#stage.value, "transfer"].find((name) => names.includes(name));
    fill(this.#stage, names.map((name) => h("option", { selected: name === picked }, name)));
    if (!names.length) return this.#say("This pipeline has only outside programs, whose rules xfer cannot see.");
    await Promise.all([this.#drawList(), this.#question && this.#guarded(() => this.#drawAnswer())]);
  }

  ask({ stage, rule }) {
    this.#question = { stage, rules: [rule] };
  }

  /** The rules that start nearest above a line. In a template, those are the rules of all its calls. */
  askAt(file, line) {
    return this.#guarded(async () => {
      const running = new Set(this.#reply.rulesets.map((each) => each.stage));
      const stages = this.#pipeline.stages.filter((each) => running.has(each.name));
      const owners = stages.filter((each) => each.files?.includes(file));
      const starts = (rule) => [rule, rule.call].filter((at) => at?.file === file && at.line <= line).map((at) => at.line);
      this.#question = undefined;
      for (const { name } of owners.length ? owners : stages) {
        const { rules } = await this.#rulesOf(name);
        const nearest = Math.max(...rules.flatMap(starts));
        const found = rules.filter((each) => starts(each).includes(nearest)).map((each) => each.rule);
        if (found.length) this.#question ??= { stage: name, rules: found.slice(0, 50) };
      }
      if (!this.#question) this.#say(`No rule starts at or above line ${line} of ${file}.`);
      await this.draw();
    });
  }

  #rulesOf(stage) {
    if (!this.#lists.has(stage)) this.#lists.set(stage, this.#pipeline.ask("rules", { stage }));
    return this.#lists.get(stage);
  }

  #say(text, kind = "quiet") {
    fill(this.#answer, h(`p.${kind}`, {}, text));
  }

  async #guarded(work) {
    const pipeline = this.#pipeline;
    try {
      await work();
    } catch (error) {
      this.#lists.clear();
      if (pipeline === this.#pipeline) this.#say(worded(problemsOf(error)[0]), "error");
    }
  }

  async #drawAnswer() {
    const [{ stage, rules }, mine] = [this.#question, ++this.#turn];
    const why = rules.map((rule) => `${stage}:${rule}`);
    const [reply, listed] = await Promise.all([this.#pipeline.ask("translate", { text: this.#reply.source, why }), this.#rulesOf(stage)]);
    if (mine !== this.#turn) return;
    const isLong = reply.why.some((each) => each.sentence > 1);
    refill(this.#answer, reply.why.map((answer) => {
      const blamed = listed.rules.find((each) => each.rule === (answer.outranked_by ?? answer.consumed_by));
      return h("div.answer", {},
        h("h3", {}, drawLink(placeOf(answer), `Rule ${answer.rule}`), ` of ${stage} ${answer.applied ? "fired" : "did not fire"}`,
          isLong && answer.sentence && ` in sentence ${answer.sentence}`, answer.comment && h("span.comment", {}, answer.comment)),
        h("p", {}, answer.message),
        [...(answer.hints ?? []), ...(answer.advice ?? [])].map((each) => h("p.advice", {}, each)),
        answer.unmet?.length > 0 && h("p.quiet", {}, "Unmet: ", answer.unmet.map((each, at) => [at > 0 && ", ", h("code", {}, each.pattern)])),
        blamed && drawRule(blamed));
    }));
  }

  #drawList() {
    const [stage, reply] = [this.#stage.value, this.#reply];
    return stage && reply && this.#guarded(async () => {
      const { rules, unlisted } = await this.#rulesOf(stage);
      if (stage !== this.#stage.value || reply !== this.#reply) return;
      const fired = new Set(reply.trace.filter((each) => each.stage === stage && each.outcome === "applied").map((each) => each.rule));
      const label = this.#labeller();
      const wanted = this.#filter.value.trim().toLowerCase();
      const found = rules.filter((each) => String(each.rule) === wanted || label(each).toLowerCase().includes(wanted));
      const row = (rule) => {
        const onclick = () => {
          goTo(placeOf(rule));
          this.ask({ stage, rule: rule.rule });
          this.#guarded(() => this.#drawAnswer());
        };
        return h("button", { name: `rule ${rule.rule}`, onclick }, h("b", {}, rule.rule), " ", h("span.grow", {}, label(rule)), " ", fired.has(rule.rule) && h("ins", {}, "fired"));
      };
      const more = Math.max(found.length - MOST_SHOWN, 0);
      refill(this.#list, found.slice(0, MOST_SHOWN).map(row),
        !found.length && h("p.quiet", {}, "No rule has that number or text."),
        more > 0 && h("p.quiet", {}, `${more} more: narrow the search.`),
        unlisted > 0 && h("p.warning", {}, `The last ${unlisted} rules of this stage are not listed.`));
    });
  }

  /** A rule goes by its comment, or else by its first line. */
  #labeller() {
    const lines = new Map();
    return (rule) => {
      const { file, line } = placeOf(rule);
      if (!lines.has(file)) lines.set(file, this.#pipeline.workspace.files.get(file)?.split("\n") ?? []);
      return rule.comment || rule.call?.text || lines.get(file)[line - 1]?.trim() || "";
    };
  }
}
