// The page: what is being tried, and what the server last said about it.

import { byId, count, fill, h, refill } from "./dom.js";
import { Editor } from "./editor.js";
import { Inspector } from "./inspector.js";
import { viewFor } from "./languages/index.js";
import { ask, asCurl } from "./server.js";
import * as text from "./views/text.js";

const INPUT = "<input>";
const BLANK = {
  name: "your own",
  files: { rules: '" PRS (1.0) "\n\nPRED(%X, cat) ==> PRED(%X, chat).\n' },
  chain: ["rules"],
  inputs: [{ name: "cat", text: "PRED(var(0),cat)\n" }],
};

let examples = [BLANK];
let example = BLANK;
let sample = {};
let result = null;
let timer;
/** Counts edits and requests, so that a reply to anything but the latest is dropped. */
let turn = 0;

const rules = new Editor("rules-editor", "Rules", { onChange: edited, onGutter: explainLine });
const input = new Editor("input-editor", "Input", { onChange: edited });
const inspector = new Inspector({ showLine, redraw: drawStages });
const folded = new Set();

function draft() {
  return { files: rules.files, chain: byId("chain").value.split(",").map((name) => name.trim()).filter(Boolean) };
}

function transfer() {
  const options = byId("options").value.split(/\s+(?=\w+=)/).filter((each) => each.trim()).map((each) => {
    const [, name, value] = each.trim().match(/^(\w+)=(.*)$/) ?? [];
    if (!name) throw { message: `an option is written NAME=VALUE, not ${each}` };
    return [name, value];
  });
  const request = { input: input.files[INPUT], options: Object.fromEntries(options) };
  return { ...request, ...(sample.from && { from: sample.from }), ...(sample.disable?.length && { disable: sample.disable }) };
}

function edited() {
  turn++;
  byId("results").classList.add("stale");
  clearTimeout(timer);
  timer = setTimeout(() => submit(false), 600);
}

/** Compiles the rules, and runs them if asked to. True if that worked and is still what the page holds. */
async function submit(runs, why = []) {
  clearTimeout(timer);
  const mine = ++turn;
  try {
    const asked = draft();
    const request = runs && { ...transfer(), ruleset: asked.chain, why };
    fill(byId("status"), runs ? "Running…" : "Checking…");
    const { rulesets } = await ask("check", asked);
    const views = new Set(rulesets.map((each) => viewFor(each.formalism)));
    const view = views.size === 1 ? [...views][0] : text;
    const reply = runs && (await ask("run", { ...asked, transfer: request, as_facts: Boolean(view.asFacts) }));
    if (mine !== turn) return false;
    const size = count(rulesets.reduce((sum, each) => sum + each.rules, 0), "rule");
    report(`${runs ? "Ran" : "Compiled"} ${size}`, [...rulesets.flatMap((each) => each.warnings), ...(reply.warnings ?? [])]);
    if (runs) {
      result = { stages: reply.stages, chain: asked.chain, view };
      byId("results").classList.remove("stale");
      inspector.show(reply, rulesets);
      drawStages();
    }
    return true;
  } catch (error) {
    if (mine === turn) fail(error);
    return false;
  }
}

function fail({ code, message, diagnostics }) {
  byId("results").classList.add("stale");
  if (code === "unauthorized") message = "enter this server's token under Token: trying rules needs it, as loading them does";
  report("Failed", diagnostics?.length ? diagnostics : [{ severity: "error", message }]);
}

function report(status, diagnostics) {
  fill(byId("status"), status);
  rules.annotate(diagnostics);
  input.annotate(diagnostics);
  fill(byId("problems"), diagnostics.map((each) =>
    h(`li.${each.severity}`, {},
      each.line && h("button.place", { onclick: () => showLine(each)?.ace.focus() }, `${each.file}:${each.line}`),
      ` ${each.severity}: ${each.message}`)));
}

function showLine({ file, line, column }) {
  const editor = [rules, input].find((each) => each.show(file, line, column));
  drawFiles();
  return editor;
}

async function explainLine(line) {
  const file = rules.name;
  if (!byId("results").classList.contains("stale") || (await submit(true))) inspector.explainLine(file, line);
}

function drawFiles() {
  refill(byId("files"), Object.keys(rules.files).map((name) =>
    h("button", { name, ariaPressed: String(name === rules.name), onclick: () => showLine({ file: name }) }, name)));
}

function drawStages() {
  if (!result) return;
  const { stages, chain } = result;
  const view = byId("show-text").checked ? text : result.view;
  const state = { stages, chain, event: inspector.event, detail: byId("detail").value, redraw: drawStages };
  const area = byId("stages");
  const scrolls = [...area.children].map((each) => [each.scrollLeft, each.scrollTop]);
  area.className = view.layout;
  byId("detail-label").hidden = !view.asFacts;
  refill(area, stages.map((stage, place) => {
    const title = place === 0 ? "Input" : place === chain.length ? "Output" : `After ${chain[place - 1]}`;
    const ontoggle = (event) => (event.target.open ? folded.delete(title) : folded.add(title));
    return h("details.stage", { open: !folded.has(title), ontoggle, ariaLabel: title }, h("summary", {}, title), view.draw(stage, state));
  }));
  scrolls.forEach((scroll, place) => area.children[place]?.scrollTo(...scroll));
}

function pickExample() {
  if (rules.name) example.files = rules.files;
  example = examples[byId("example").selectedIndex];
  rules.files = example.files;
  drawFiles();
  fill(byId("case"), example.inputs.map((each) => h("option", {}, each.name)));
  pickCase();
}

function pickCase() {
  sample = example.inputs[byId("case").selectedIndex] ?? { text: "" };
  input.files = { [INPUT]: sample.text };
  byId("chain").value = (sample.chain ?? example.chain).join(", ");
  byId("options").value = Object.entries(sample.options ?? {}).map((pair) => pair.join("=")).join(" ");
  submit(true);
}

function addFile() {
  const name = prompt("The file's name, as rules include it or as Chain lists it")?.trim();
  if (!name) return;
  if (!Object.hasOwn(rules.files, name)) rules.add(name, "");
  showLine({ file: name }).ace.focus();
}

async function copyCurl() {
  try {
    byId("curl-text").value = asCurl(draft(), transfer());
  } catch (error) {
    return fail(error);
  }
  const copied = await navigator.clipboard?.writeText(byId("curl-text").value).then(() => true, () => false);
  fill(byId("curl-note"), copied && "Copied. ", "These commands store the rules as playground-1 and so on, then run them.");
  byId("curl-dialog").showModal();
  return byId("curl-text").select();
}

byId("example").onchange = pickExample;
byId("case").onchange = pickCase;
byId("run").onclick = byId("token").onchange = () => submit(true);
byId("chain").oninput = byId("options").oninput = edited;
byId("detail").onchange = byId("show-text").onchange = drawStages;
byId("why").onclick = () => explainLine(rules.line);
byId("add-file").onclick = addFile;
byId("curl").onclick = copyCurl;
byId("curl-close").onclick = () => byId("curl-dialog").close();
byId("rule-number").onchange = async ({ target: { valueAsNumber: number } }) => {
  if (number && (await submit(true, [number]))) inspector.explainNumber(number);
};
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) submit(true);
  else if (event.code === "KeyW" && event.altKey && !event.ctrlKey) explainLine(rules.line);
  else return;
  event.preventDefault();
  event.stopPropagation();
}, true);

const offered = await ask("examples").catch((error) => ({ examples: [], error }));
examples = [...offered.examples, BLANK];
fill(byId("example"), examples.map((each) => h("option", { selected: each.name === "en-fr" }, each.name)));
pickExample();
if (offered.error) {
  turn++;
  fail(offered.error);
}
