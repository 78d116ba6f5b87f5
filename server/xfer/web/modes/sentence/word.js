// One word of the translation: what each stage did to it, and by which rules.

import { h } from "../../dom.js";
import { drawOutput } from "./changes.js";
import { drawRule } from "./places.js";

const MOST_RIVALS = 4;

/** The rules that matched where a step's rule did, and lost to it. */
function rivalsOf(step, trace) {
  const own = trace.filter((each) => each.stage === step.stage);
  const matches = own.filter((each) => each.rule === step.rule && each.outcome === "applied" && each.before?.includes(step.before));
  const lost = own.filter((each) => each.outranked_by === step.rule && matches.some((match) => match.before.startsWith(each.before)));
  return [...new Map(lost.map((each) => [each.rule, each])).values()].slice(0, MOST_RIVALS);
}

function drawStep(step, trace, onWhy) {
  if (!step.rule) return h("div.quiet", {}, step.program ?? "without a rule");
  const rivals = onWhy ? rivalsOf(step, trace) : [];
  const rival = (each) => h("button.place", { name: `rival ${each.stage} ${each.rule}`, title: each.comment ?? "", onclick: () => onWhy(each) }, `rule ${each.rule}`);
  const facts = [...(step.consumed ?? []).map((fact) => h("del", {}, fact)), ...(step.added ?? []).map((fact) => h("ins", {}, fact))];
  return [
    drawRule(step),
    facts.length > 0 && h("div.facts", {}, facts.map((each) => [each, " "])),
    rivals.length > 0 && h("div.rivals", {}, "Why not ", rivals.map((each, at) => [at > 0 && ", ", rival(each)]), "?"),
  ];
}

/** `onWhy` asks about another rule, if that is allowed. */
export function drawWord(word, trace, onWhy) {
  if (!word) return h("p.quiet.hint", {}, "Click a word of the translation to see the rules that made it.");
  // The steps of one stage on one unit share a row. A contraction comes from two units.
  const rows = Map.groupBy(word.steps, (step) => JSON.stringify([step.stage, step.before, step.after]));
  const row = (steps) => {
    const [{ stage, before, after, word: own }] = steps;
    return h(`tr.${steps.some((each) => each.rule) ? "ruled" : ""}`, {},
      h("th", { scope: "row" }, stage),
      h("td", {}, steps.map((step) => drawStep(step, trace, onWhy))),
      h("td", {}, drawOutput(after, before, { own, isOneWord: true })));
  };
  return [
    h("p.origin", {}, h("b", {}, word.text), word.source.length > 0 && [" comes from ", word.source.map((each, at) => [at > 0 && " and ", h("i", {}, each)])],
      word.note && h("span.quiet", {}, ` (${word.note})`)),
    h("table.steps", {}, h("tbody", {}, [...rows.values()].map(row))),
  ];
}
