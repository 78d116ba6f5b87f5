// The Sentence tab: a sentence through a pipeline, whose rules can be edited.

import { fill, h, onEnter, refill } from "../../dom.js";
import { ask } from "../../server.js";
import { askAbout, current, latest, problemsOf, report, rules, run, say, worded } from "../../shell.js";
import { show } from "../../tabs.js";
import { Workspace } from "../../workspace/workspace.js";
import { Cases } from "./cases.js";
import { drawText } from "./changes.js";
import { fetchBook, Pipeline } from "./pipeline.js";
import { sampleFor, withDefaultFirst } from "./samples.js";
import { drawStages } from "./stages.js";
import { Why } from "./why.js";
import { drawWord } from "./word.js";

/** Milliseconds without a keystroke before a translation is asked for. */
const PAUSE = { sentence: 200, rules: 250 };
/** Milliseconds. The server ends a compiler that has been idle for twice as long. */
const WAKING = 30_000;

let pipeline;
/** The last good translation, with its `source`. */
let reply;
/** The index of the word that was clicked. */
let picked;
let panel = "Stages";
let timer;
let lastWaking = -Infinity;
/** The translation that is under way. The next waits for it, so that typing does not queue up compilations. */
let underWay = Promise.resolve();
/** The sentence that was typed before the token was. */
let carried;
const refusals = new WeakMap();
const folding = { unfolded: new Set(), isRaw: false };

const why = new Why();
const cases = new Cases({ onPick: (source) => (setSentence(source), run()) });
const sentence = h("textarea", { id: "sentence-source", rows: 1, placeholder: "Type a sentence", spellcheck: false, oninput: typed, onkeydown: onEnter(run) });
const translation = h("div", { id: "sentence-translation", role: "group", ariaLabel: "Translation" });
const alternatives = h("div.dims", { id: "sentence-alternatives" });
const remark = h("p", { id: "sentence-remark", role: "status" });
const keep = h("button", { id: "sentence-keep", title: "Keep this sentence and its translation as a regression case", onclick: keepCase }, "Keep as a case");
const raw = h("input", { type: "checkbox", onchange: () => ((folding.isRaw = raw.checked), drawPanel()) });
const rawLabel = h("label", {}, raw, " As text");
const panels = { Word: h("div.made"), Stages: h("div.stages"), "Why not": why.element, Cases: cases.element };
const buttons = Object.keys(panels).map((name) => h("button", { name, onclick: () => openPanel(name) }, name, name === "Cases" && [" ", cases.tally]));
const whyButton = h("button", { title: "Ask about the rule at the cursor (Alt+W)", onclick: () => askAbout(rules.line) }, "Why?");
const results = h("div", { id: "sentence" },
  h("div.top", {},
    h("label.side", { htmlFor: sentence.id }, "Sentence"), sentence,
    h("span.side", {}, "Translation"), h("div.output", {}, h("div.grow.dims", {}, translation), keep),
    remark, alternatives),
  h("div.bar", {}, h("div.panels.grow", { role: "group", ariaLabel: "Views of the translation" }, buttons),
    h("span", {}, h("ins", {}, "new"), " ", h("del", {}, "gone")), rawLabel),
  h("div.panel.dims", {}, Object.values(panels)));

function setSentence(text) {
  sentence.value = text;
  pipeline.workspace.settings.set("sentence", text);
}

function typed() {
  pipeline.workspace.settings.set("sentence", sentence.value);
  if (pipeline.workspace.isTrusted) soon(PAUSE.sentence);
}

function soon(pause) {
  const isLatest = latest();
  keep.disabled = true;
  say("Translating…");
  clearTimeout(timer);
  timer = setTimeout(() => isLatest() && translate(), pause);
}

/** True if the translation is in the page, and still belongs to what the page holds. */
async function translate() {
  const isLatest = latest();
  keep.disabled = true;
  say("Translating…");
  await underWay;
  if (!isLatest()) return false;
  const source = sentence.value.trim();
  underWay = pipeline.translate(source).catch((error) => ({ error }));
  const answer = await underWay;
  if (!isLatest()) return false;
  if (answer.error) return failed(answer.error);
  picked = source === reply?.source ? pickedAmong(answer.words ?? []) : undefined;
  reply = { words: [], ...answer, source };
  const edits = Object.keys(pipeline.workspace.files.edited).length;
  report(edits ? "Translated with your edits" : "Translated", [...pipeline.warnings, ...reply.warnings]);
  why.follow(reply);
  drawReply();
  if (!pipeline.refusal) cases.run().then(() => isLatest() && drawAlternatives(isLatest));
  return true;
}

/** An edit may move the word that was clicked. It is the nearest that comes from the same source words. */
function pickedAmong(words) {
  const wanted = String(reply.words[picked]?.source);
  const places = [...words.keys()].filter((at) => String(words[at].source) === wanted);
  return places.sort((a, b) => Math.abs(a - picked) - Math.abs(b - picked))[0];
}

function failed(error) {
  const problems = problemsOf(error);
  report("Failed", problems);
  const cause = worded(problems.find((each) => each.severity === "error") ?? problems[0]);
  drawRemark("error", reply && h("b", {}, "Stale: this is the last good translation. "), cause);
  results.classList.add("stale");
  return false;
}

function drawRemark(kind, ...content) {
  fill(remark, content).className = kind;
}

function drawReply() {
  results.classList.remove("stale");
  keep.disabled = !reply?.source || Boolean(pipeline.refusal);
  drawRemark("warning", pipeline.refusal && ["You can translate here, but not read or edit the rules: ", problemsOf(pipeline.refusal)[0].message, "."]);
  // The old list keeps its place until the new one comes, so that the page does not jump.
  alternatives.ariaBusy = "true";
  if (!reply?.source || pipeline.refusal) fill(alternatives);
  drawTranslation();
  drawPanel();
}

function drawTranslation() {
  const letters = [...(reply?.text ?? "")]; // Offsets count code points.
  let done = 0;
  const words = (reply?.words ?? []).map(({ start, end }, at) => {
    const gap = letters.slice(done, start).join("");
    const text = letters.slice(start, (done = end)).join("");
    const onclick = () => {
      picked = at;
      drawTranslation();
      openPanel("Word");
    };
    return [gap, h(`button.${/^[*@#]./.test(text) ? "marked" : ""}`, { name: `word ${at}`, ariaPressed: String(at === picked), onclick }, text)];
  });
  translation.classList.toggle("long", letters.length > 110);
  refill(translation, words, letters.slice(done).join(""));
}

async function drawAlternatives(isLatest) {
  const { source, text } = reply;
  if (!source) return;
  const { best, reason } = await pipeline.ask("alternatives", { text: source }).catch((error) => ({ best: [], reason: error.message }));
  if (!isLatest()) return;
  const isOnly = best.every((each) => each === text);
  alternatives.ariaBusy = "false";
  fill(alternatives, h("span.side", {}, "Alternatives"), isOnly
    ? h("p.quiet", {}, reason ? `Not ranked: ${reason}.` : "Ranking finds no other translation.")
    : h("ol", { ariaLabel: "Alternatives, the best first" }, best.map((each) => h("li", {}, drawText(each, text, "mark"), each === text && h("span.quiet", {}, " as above")))));
}

function openPanel(name) {
  panel = name;
  drawPanel();
}

function drawPanel({ asks = true } = {}) {
  for (const button of buttons) {
    button.ariaPressed = String(button.name === panel);
    panels[button.name].hidden = button.name !== panel;
  }
  rawLabel.hidden = panel !== "Stages";
  const onWhy = (rule) => (why.ask(rule), openPanel("Why not"));
  if (panel === "Word") refill(panels.Word, drawWord(reply?.words[picked], reply?.trace, !pipeline.refusal && onWhy));
  if (panel === "Why not" && asks) why.draw();
  if (panel === "Stages") {
    refill(panels.Stages, reply?.source && [drawStages(reply, pipeline.stages, folding),
      h("p.quiet.hint", {}, "Click a word of the translation to see the rules that made it, or unfold a stage.")]);
  }
}

async function keepCase() {
  openPanel("Cases");
  await cases.keep(reply.source, reply.text);
}

/** The cursor moves before an edit is typed, which leaves the server time to start a compiler. */
function wakeCompiler() {
  const stage = current.mode === mode && current.workspace && pipeline.stages.find((each) => each.files?.includes(rules.name));
  if (!stage || performance.now() < lastWaking + WAKING) return;
  lastWaking = performance.now();
  pipeline.ask("wake", { stage: stage.name }).catch(() => {}); // The edit's own request will report any fault.
}

rules.ace.on("focus", wakeCompiler);
rules.ace.on("changeSelection", () => rules.ace.isFocused() && wakeCompiler());

const mode = {
  name: "sentence",
  title: "Sentence",
  picker: "Pipeline",
  empty: "No language pair is installed, so there is nothing to translate with. Install one, as with “sudo apt install apertium-eng-spa”, and reload this page. The other tabs need none.",
  tools: whyButton,
  results,

  offers: async () => withDefaultFirst((await ask("pipelines")).pipelines),

  async load(name) {
    const { files, stages } = await fetchBook(name);
    const own = stages.filter((each) => each.entry);
    const shown = own.find((each) => !each.program) ?? own.find((each) => each.name === "transfer") ?? own[0];
    const stored = own.filter((each) => each.stored).map((each) => ({ ...each.stored, entry: each.entry }));
    return { files: Object.fromEntries(files), settings: { sentence: sampleFor(name), "shown file": shown?.entry, stored } };
  },

  /** A stage's rule set is saved without the files that only other stages read. */
  savedFiles(entry) {
    const readers = (name) => pipeline.stages.filter((each) => each.files?.includes(name));
    return pipeline.workspace.files.names.filter((name) => !readers(name).length || readers(name).some((each) => each.files.includes(entry)));
  },

  /** Who may not read the rules can still translate. Nothing of this workspace is saved. */
  preview(record, error) {
    if (!["unauthorized", "forbidden"].includes(error.code)) throw error;
    const workspace = new Workspace(record, { settings: { sentence: sampleFor(record.origin) } });
    refusals.set(workspace, error);
    return workspace;
  },

  open(workspace, { runs }) {
    if (workspace !== pipeline?.workspace || !runs) [reply, picked] = [];
    pipeline = new Pipeline(workspace, refusals.get(workspace));
    const stored = workspace.settings.get("sentence");
    setSentence(carried ?? (typeof stored === "string" ? stored : ""));
    carried = undefined;
    for (const button of [whyButton, ...buttons.slice(2)]) button.disabled = Boolean(pipeline.refusal);
    if (!reply || pipeline.refusal) panel = "Stages";
    why.open(pipeline);
    cases.open(pipeline);
    drawReply();
    if (!runs) return;
    if (!reply && !pipeline.refusal) drawRemark("quiet", `Starting ${pipeline.name}. The first time, its rules must be compiled.`);
    translate();
  },

  async run() {
    const { refusal, workspace, name } = pipeline;
    const isAllowedNow = refusal && (await fetchBook(name).catch(() => false));
    if (workspace !== current.workspace) return undefined;
    if (!isAllowedNow) return translate();
    carried = workspace.settings.edited.sentence;
    return show(mode);
  },

  edited: () => soon(PAUSE.rules),

  async gutter(file, line) {
    if (keep.disabled && !(await translate())) return;
    panel = "Why not";
    drawPanel({ asks: false });
    await why.askAt(file, line);
  },
};

export default mode;
