// The strip above the stages: discriminants to accept or reject, the picks so far, stepping, and export.

import { h } from "../dom.js";
import { download } from "../shell.js";
import { roving } from "./keys.js";
import { sideName } from "./reading.js";
import { split } from "./terms.js";
import { Wording, asText, figure, fraction, percent, readings } from "./wording.js";

const LISTED = 100;
const SUFFIXES = { fs: "pl", apertium: "txt" };

const drawWording = (wording) => wording.map(([kind, text], at) => [at > 0 && " ", h(`span.is-${kind}`, {}, text)]);

/** A button that keeps the focus when it has nothing to do, which a disabled one would lose. */
function button(name, label, isReady, action, properties) {
  return h("button", { name, ariaDisabled: String(!isReady), onclick: () => isReady && action(), ...properties }, label);
}

/** After a pick, the button that had the focus may be gone. The next discriminant gets it, or else Undo. */
export function keepFocus(selection) {
  if (!selection.hadFocus || document.activeElement !== document.body) return;
  (document.querySelector(".choosing .accept") ?? document.querySelector(".choosing [name=undo]"))?.focus();
}

export function drawChoices(selection, { chain, detail }, query) {
  if (!selection.sides.length) return null;
  selection.hadFocus = Boolean(document.activeElement.closest(".choosing, .share"));
  const { asked, answer, answered, notice } = selection;
  const sides = selection.sides.map((place) =>
    button(`side-${place}`, sideName(place, chain), true, () => selection.turnTo(place), { ariaPressed: String(place === asked.side) }));
  const notices = [notice, ...selection.news(answer?.warnings ?? []).map((text) => ({ text, kind: "warning" }))];
  return h("section.choosing", { ariaLabel: "Readings", ariaBusy: String(selection.isBusy) },
    h("div.choosing-head", {},
      h("span.sides", { role: "group", ariaLabel: "Choose from" }, "Choose from ", sides),
      h("span.left", { role: "status" }, answer ? drawLeft(selection) : selection.isBusy && "Counting…"),
      answer && drawStepper(selection),
      button("undo", "Undo", asked.picks.length + selection.history.length > 0, () => selection.undo()),
      button("export", "Export", answer && !selection.isBusy && answer.left !== "0", () => save(selection, chain),
        { title: `Download what is left of the ${sideName(asked.side, chain)}` })),
    answer && drawDiscriminants(selection, sideName(answered.side, chain), detail, query),
    drawPicks(selection, chain),
    notices.map((each) => each && h(`p.notice.${each.kind ?? ""}`, { role: "status" }, each.text)));
}

function drawLeft({ answer: { left, reading }, answered, whole }) {
  const total = whole[answered.side].solutions;
  if (answered.reading) {
    const scored = reading && `, score ${Number(reading.score.toPrecision(6))}, probability ${Number(reading.probability.toPrecision(3))}`;
    return [h("strong", {}, `Reading ${answered.reading}`), ` of ${figure(left)}`, scored];
  }
  return left === total ? h("strong", {}, readings(left, Infinity)) : [h("strong", {}, figure(left, Infinity)), ` of ${readings(total, 7)} left`];
}

function drawStepper(selection) {
  const { asked, answered, answer } = selection;
  const isCurrent = asked.picks === answered.picks && asked.side === answered.side;
  const to = (reading) => () => selection.step(reading);
  const hasNext = isCurrent && BigInt(asked.reading) < BigInt(answer.left) && answer.left !== "1";
  const isWeighted = answer.reading || answer.discriminants[0]?.probability !== undefined;
  return h("span.stepper", { role: "group", ariaLabel: "One reading at a time" },
    button("all-readings", "All", true, to(0), { ariaPressed: String(!asked.reading), title: "Show all that are left, packed" }),
    button("reading-before", "◂", asked.reading > 1, to(asked.reading - 1), { ariaLabel: "Reading before" }),
    button("reading-after", asked.reading ? "▸" : `${isWeighted ? "Best" : "First"} ▸`, hasNext, to(asked.reading + 1),
      asked.reading ? { ariaLabel: "Reading after" } : { title: "Step through the readings that are left" }));
}

function drawPicks(selection, chain) {
  const { picks } = selection.asked;
  const chips = picks.map((pick, at) =>
    h(`li.pick.${pick.holds ? "accepted" : "rejected"}`, {},
      h("span.about", {}, sideName(pick.stage, chain)), pick.holds ? " ✓ " : " ✗ ", drawWording(pick.wording),
      button(`drop-${at}`, "×", true, () => selection.drop(pick), { ariaLabel: `Take back ${asText(pick.wording)}` })));
  const clear = picks.length > 1 && h("li", {}, button("clear-picks", "Clear", true, () => selection.drop(...picks)));
  return picks.length > 0 && h("ul.picks", { ariaLabel: "Picks" }, chips, clear);
}

/** Lower is easier to judge: words, then how they are linked, their features, and last the facts about nodes. */
function obscurity(claim) {
  const { name, args } = split(claim);
  if (name === "word") return /(^|_)pro$/.test(args[0]) ? 1.9 : 0;
  if (name === "path") return (args[1].startsWith("word(") ? 1 : args.at(-1) === "PERS" ? 2.5 : 2) + args.length / 20;
  return /^weight\(|var\(/.test(args[0]) ? 3 : 0;
}

const surveys = new WeakMap();

/** The claims of each group, the plainest first. Groups come sooner the plainer they are and the nearer to half. */
function groupsOf(answer, side) {
  if (!surveys.has(answer)) {
    const wording = new Wording(answer.stages[side]);
    const groups = new Map();
    for (const each of answer.discriminants) {
      if (!groups.has(each.group)) groups.set(each.group, []);
      groups.get(each.group).push({ ...each, obscurity: obscurity(each.claim) });
    }
    const cost = ([first]) => Math.abs(fraction(first.count, answer.left) - 0.5) + (first.obscurity < 1.9 ? 0 : 0.15);
    const sorted = [...groups.values()].map((group) => group.sort((a, b) => a.obscurity - b.obscurity)).sort((a, b) => cost(a) - cost(b));
    surveys.set(answer, { wording, groups: sorted });
  }
  return surveys.get(answer);
}

function drawDiscriminants(selection, side, detail, query) {
  const { answer, answered } = selection;
  if (answer.left === "0") return h("p.notice.error", {}, `No reading of the ${side} has all these picks.`);
  if (answer.left === "1") return null;
  const { wording, groups } = groupsOf(answer, answered.side);
  if (!groups.length) return h("p.notice", {}, "These readings have the same facts.");
  // Facts about nodes are offered once nothing else tells the readings apart.
  const showsFacts = detail === "all" || groups.every(([first]) => first.obscurity === 3);
  const isWanted = (each) => (showsFacts || each.obscurity < 3) && (!query || asText(wording.claim(each.claim)).toLowerCase().includes(query));
  const found = groups.map((group) => [group.find(isWanted), group]).filter(([each]) => each && (!answered.reading || each.held));

  function row([each, group], at) {
    const words = wording.claim(each.claim);
    const alike = group.filter((other) => other !== each && other.obscurity < 3).slice(0, 12).map((other) => asText(wording.claim(other.claim)));
    const verdict = (holds, verb, count) =>
      button(`${verb}-${at}`, holds ? "✓" : "✗", true, () => selection.pick({ stage: answered.side, claim: each.claim, holds, wording: words }),
        { className: verb.toLowerCase(), ariaLabel: `${verb} ${asText(words)}`, title: `${verb}: leaves ${readings(count)} of the ${side}` });
    return h("li.discriminant", {},
      verdict(true, "Accept", each.count), verdict(false, "Reject", String(BigInt(answer.left) - BigInt(each.count))),
      h("span.claim", { title: [asText(words), ...(alike.length ? ["\nIn the same readings:", ...alike] : [])].join("\n") }, drawWording(words)),
      each.probability !== undefined && h("span.likely", { title: "Its probability, by the weights" }, `p ${percent(each.probability)}`),
      h("span.count", { title: `${readings(each.count, Infinity)} of ${figure(answer.left, Infinity)}` }, figure(each.count, 7)),
      h("meter", { value: fraction(each.count, answer.left), ariaHidden: "true" }));
  }

  const more = found.length > LISTED && h("li.quiet", {}, `${found.length - LISTED} more: search for a word to see its own.`);
  const none = !found.length && h("li.quiet", {}, query ? "No discriminant has that text." : "This reading has none of the discriminants.");
  const list = h("ul.discriminants", { ariaLabel: `Discriminants of the ${side}` }, found.slice(0, LISTED).map(row), more, none);
  const question = answered.reading ? ["This reading of the ", h("strong", {}, side), " has"] : ["Should the ", h("strong", {}, side), " have"];
  return h("div.asking", {}, h("p.quiet", {}, question, "…"), roving(list, { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -4, ArrowDown: 4 }));
}

async function save(selection, chain) {
  const { answer, answered } = selection;
  const count = answered.reading ? "1" : answer.left;
  try {
    const { text, format, warnings, unread, readings: found = count } = await selection.export();
    const part = answered.reading ? `reading-${answered.reading}` : "selected";
    const name = `${sideName(answered.side, chain).replace(/[^\p{L}\d]+/gu, "-")}-${part}.${SUFFIXES[format] ?? format}`;
    download(name, text);
    const problems = selection.news(warnings).map((message) => `Warning: ${message}.`);
    if (unread) problems.unshift(`xfer cannot read it back: ${unread}.`);
    else if (found !== count) problems.unshift(`xfer reads it back with ${readings(found)}.`);
    selection.tell({ text: [`Saved ${readings(count)} as ${name}.`, ...problems].join(" "), kind: problems.length ? "warning" : "" });
  } catch (error) {
    selection.tell({ text: `Nothing was exported: ${error.message}`, kind: "error" });
  }
}
