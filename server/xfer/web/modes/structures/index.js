// The Structures tab: a chain of rule files on one input, with each stage drawn by a view.

import { byId, count, fill, h, linkStyle, refill, showCopy } from "../../dom.js";
import { viewFor } from "../../languages/index.js";
import { ask, asCurl } from "../../server.js";
import { addEditor, askAbout, chooseFiles, fail, latest, report, rules, say, showLine } from "../../shell.js";
import { viewOfFormat } from "../../views/index.js";
import * as text from "../../views/text.js";
import { drawWriting } from "../../views/writing.js";
import { load, offers } from "./examples.js";
import { Inspector } from "./inspector.js";
import * as panes from "./panes.js";
import { INPUT, Sentences } from "./sentences.js";

/** So much of an input tells its format. */
const START = 65536;
/** The milliseconds that a sentence is shown before its answers are asked for, so that stepping never waits for them. */
const PAUSE = 250;

let workspace;
let input;
let inspector;
let result = null;
let timer;
/** What the view keeps between drawings, and the fields that it has added to the request. */
let memory = {};
let asked = {};
const folded = new Set();

const caseName = () => byId("case").value;
const chainKey = () => (workspace.settings.has(`chain of ${caseName()}`) ? `chain of ${caseName()}` : "chain");
const sentenceKey = () => `sentence of ${caseName()}`;
const isStale = () => panes.results.classList.contains("stale");

function draft() {
  const chain = workspace.namesIn(byId("chain").value);
  if (!chain.length) throw { message: "name the file to run under Chain" };
  const base64 = workspace.binaries;
  return { files: workspace.files.all, ...(Object.keys(base64).length && { base64 }), chain };
}

function transfer() {
  const options = byId("options").value.split(/\s+(?=\w+=)/).filter((each) => each.trim()).map((each) => {
    const [, name, value] = each.trim().match(/^(\w+)=(.*)$/) ?? [];
    if (!name) throw { message: `an option is written NAME=VALUE, not ${each}` };
    return [name, value];
  });
  const [from, disable] = ["format of", "disabled in"].map((key) => workspace.settings.get(`${key} ${caseName()}`));
  return { input: input.text, options: Object.fromEntries(options), from, disable };
}

function edited() {
  const isLatest = latest();
  asked = {};
  panes.results.classList.add("stale");
  clearTimeout(timer);
  if (workspace.isTrusted) timer = setTimeout(() => isLatest() && submit(false), 600);
}

/** Compiles the rules, and runs them if asked to. True if that worked and is still what the page holds. */
async function submit(runs, why = [], surveyed = undefined) {
  clearTimeout(timer);
  if (!workspace.isTrusted) return false;
  const isLatest = latest();
  try {
    const upload = draft();
    const request = runs && { ...transfer(), ruleset: upload.chain };
    say(runs ? "Running…" : "Checking…");
    const { rulesets, format } = await ask("check", { ...upload, ...(runs && { start: startOf(request.input), from: request.from }) });
    const views = new Set(rulesets.map((each) => viewFor(each.formalism)));
    const view = viewOfFormat(format) ?? (views.size === 1 ? [...views][0] : text);
    const survey = () => Sentences.survey({ ...upload, transfer: request }, format, rulesets, workspace.settings.get(sentenceKey()));
    const sentences = runs && isLatest() && (surveyed === undefined ? await survey() : surveyed);
    const trial = (fields) => ({ ...upload, transfer: { ...request, ...sentences?.alone, ...fields } });
    const fetchReply = () => {
      const body = { ...trial({ ...asked, why: sentences?.hasWords ? [] : why }), as_facts: Boolean(view.asFacts) };
      return sentences ? sentences.run(body) : ask("run", body);
    };
    const number = sentences?.number;
    const reply = runs && isLatest() && (await fetchReply());
    if (view.style) await linkStyle(view.style);
    if (!isLatest()) return false;
    reportOn(runs ? "Ran" : "Compiled", rulesets, reply.warnings);
    if (runs) {
      const shown = asked;
      if (result && result.view !== view) memory = {};
      result = { view, reply, rulesets, sentences, number, why, fetchReply, format, chain: upload.chain, trial: (fields) => trial({ ...shown, ...fields }) };
      panes.results.classList.remove("stale");
      showReply();
    }
    return true;
  } catch (error) {
    if (!isLatest()) return false;
    panes.results.classList.add("stale");
    fail(error);
    return false;
  }
}

function reportOn(deed, rulesets, found = []) {
  const size = count(rulesets.reduce((sum, each) => sum + each.rules, 0), "rule");
  report(`${deed} ${size}`, [...rulesets.flatMap((each) => each.warnings), ...found]);
}

function showReply() {
  const shown = result;
  const { reply, rulesets, sentences } = shown;
  const answers = async () => {
    await new Promise((done) => setTimeout(done, PAUSE));
    return result === shown && shown.reply === reply && shown.number === sentences.number ? (await ask("survey/why", shown.trial({ why: shown.why }))).why : null;
  };
  inspector.show(reply, rulesets, sentences?.hasWords && !reply.hasFailed && answers());
  drawSentences();
  drawStages();
}

const drawSentences = () => refill(byId("sentences"), result?.sentences && result.sentences.bar(showSentence));

/** Only one request is under way at a time, so that a key which is held down skips sentences. */
async function showSentence() {
  const shown = result;
  const { sentences } = shown;
  workspace.settings.set(sentenceKey(), sentences.number);
  drawSentences();
  if (isStale()) return submit(true);
  if (shown.isBusy) return undefined;
  shown.isBusy = true;
  try {
    while (shown.number !== sentences.number) {
      const { number, line } = sentences;
      asked = {};
      const reply = await shown.fetchReply();
      if (result !== shown || isStale() || !byId("stages").checkVisibility()) break;
      if (!sentences.hasWords) memory = {};
      Object.assign(shown, { number, reply });
      reportOn("Ran", shown.rulesets, reply.warnings);
      input.show(INPUT, line);
      showReply();
    }
  } catch (error) {
    if (result === shown) {
      panes.results.classList.add("stale");
      fail(error);
    }
  }
  shown.isBusy = false;
  return undefined;
}

const startOf = (whole) => whole.slice(0, START).toWellFormed();

function rerun(fields) {
  asked = fields;
  return submit(true, [], isStale() ? undefined : result.sentences);
}

function drawStages() {
  if (!result) return;
  const { reply, chain, format, trial } = result;
  const { stages } = reply;
  const view = byId("show-text").checked || reply.hasFailed ? text : result.view;
  const state = { stages, chain, reply, format, memory, asked, trial, rerun, redraw: drawStages };
  Object.assign(state, { event: inspector.event, detail: byId("detail").value });
  const area = byId("stages");
  const scrolls = [...area.children].map((each) => [each.scrollLeft, each.scrollTop]);
  area.className = `dims ${view.layout}`;
  byId("detail-label").hidden = !view.asFacts;
  refill(byId("view-controls"), view.controls?.(state));
  refill(byId("above-stages"), view.above?.(state));
  refill(area, stages.map((stage, place) => {
    const title = place === 0 ? "Input" : place === chain.length ? "Output" : `After ${chain[place - 1]}`;
    const ontoggle = (event) => (event.target.open ? folded.delete(title) : folded.add(title));
    const drawn = stage.error ? h("p.error.unwritten", {}, `Nothing is written: ${stage.error}`) : [view.draw(stage, state), view.asFacts && drawWriting(stage, state)];
    return h("details.stage", { open: !folded.has(title), ontoggle, ariaLabel: title }, h("summary", {}, title), drawn);
  }));
  scrolls.forEach((scroll, place) => area.children[place]?.scrollTo(...scroll));
  view.drawn?.(area, state);
}

function showCase(runs) {
  const { inputs, settings } = workspace;
  const names = inputs.names.length ? inputs.names : ["input"];
  fill(byId("case"), names.map((name) => h("option", { value: name, selected: name === settings.get("case") }, name)));
  input.hold(`${workspace.family} ${caseName()}`, { [INPUT]: inputs.get(caseName()) ?? "" });
  byId("chain").value = settings.get(chainKey()) ?? "";
  byId("options").value = settings.get(`options of ${caseName()}`) ?? "";
  [result, memory, asked] = [null, {}, {}];
  panes.results.classList.add("stale");
  for (const id of ["view-controls", "sentences", "above-stages"]) fill(byId(id));
  inspector.clear();
  fill(byId("stages"), !input.text && h("p.quiet", {}, "Type an input on the left, or open one, and press Run."));
  if (runs) submit(Boolean(input.text));
}

async function openInputs() {
  const target = workspace;
  const files = await chooseFiles();
  if (!files.length) return;
  for (const file of files) target.put("inputs", file);
  target.settings.set("case", files[0].name);
  if (target === workspace) showCase(true);
}

function copyCurl() {
  // A request holds any number of sentences of words, but only one structure.
  const alone = result?.sentences && !result.sentences.hasWords && !isStale() && result.sentences.alone;
  try {
    const commands = asCurl(draft(), { ...transfer(), ...alone, ...asked });
    showCopy("The request as curl", "curl-text", commands, "These commands store the rules as playground-1 and so on, then run them.");
  } catch (error) {
    fail(error);
  }
}

/** Done when the tab is first opened, because its elements must be in the page. */
function connect() {
  const onChange = (_, value) => {
    workspace.inputs.set(caseName(), value);
    edited();
  };
  const keep = (key) => ({ target }) => {
    workspace.settings.set(key(), target.value);
    edited();
  };
  input = addEditor("input-editor", "Input", { onChange });
  inspector = new Inspector({ showLine, redraw: drawStages });
  byId("case").onchange = () => {
    workspace.settings.set("case", caseName());
    latest();
    showCase(true);
  };
  byId("chain").oninput = keep(chainKey);
  byId("options").oninput = keep(() => `options of ${caseName()}`);
  byId("detail").onchange = byId("show-text").onchange = drawStages;
  byId("why").onclick = () => askAbout(rules.line);
  byId("open-inputs").onclick = openInputs;
  byId("curl").onclick = copyCurl;
  byId("rule-number").onchange = async ({ target: { valueAsNumber: number } }) => {
    if (number && (await submit(true, [number]))) inspector.explainNumber(number);
  };
}

export default {
  name: "structures",
  title: "Structures",
  picker: "Example",
  ...panes,
  offers,
  load,
  open(opened, { runs }) {
    if (!workspace) connect();
    workspace = opened;
    showCase(runs);
  },
  run: () => submit(true),
  edited,
  async gutter(file, line) {
    if (!isStale() || (await submit(true))) inspector.explainLine(file, line);
  },
  linkedInputs: () => [caseName()],
};
