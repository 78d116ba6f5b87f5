// The modes as tabs, and the workspace that each shows.

import { byId, fill, h, linkStyle } from "./dom.js";
import { MODES } from "./modes/index.js";
import { current, drawFiles, fail, latest, notify, problemsOf, report, rules } from "./shell.js";
import * as shelf from "./workspace/shelf.js";
import { recall, remember } from "./workspace/storage.js";

const SLOTS = ["bar", "tools", "below", "results"];

/** For each mode: its tab, its picker, its other elements, and the names that it offers. */
const tabs = new Map();
let turn = 0;

export const modeNamed = (name) => MODES.find((mode) => mode.name === name);

export async function mountTabs() {
  await Promise.all(MODES.map(({ name }) => linkStyle(`web/modes/${name}/${name}.css`)));
  for (const mode of MODES) {
    const tab = h("button", { role: "tab", onclick: () => show(mode) }, mode.title);
    const picker = h("select", { id: mode.picker.toLowerCase(), onchange: () => show(mode, picker.selectedOptions[0].key) });
    const label = h("span", {}, h("label", { htmlFor: picker.id }, mode.picker), " ", picker);
    const panes = SLOTS.map((slot) => h("div.slot", { hidden: true }, slot === "bar" && label, mode[slot]));
    SLOTS.forEach((slot, at) => byId(`mode-${slot}`).append(panes[at]));
    byId("tabs").append(tab);
    tabs.set(mode, { tab, picker, panes, offers: [] });
  }
}

export async function offersOf(mode) {
  const own = tabs.get(mode);
  if (!own.offers.length) own.offers = await mode.offers();
  return own.offers;
}

/** The tab that was used last, or else the first with something to offer. */
export async function firstMode() {
  const wanted = modeNamed(new URLSearchParams(location.search).get("mode")) ?? modeNamed(recall("mode"));
  if (wanted) return wanted;
  for (const mode of MODES) if ((await offersOf(mode).catch(() => [])).length) return mode;
  return MODES[0];
}

/** Shows a tab with one of its workspaces: by default the one that it had last. */
export async function show(mode, wanted = recall(mode.name)) {
  const mine = ++turn;
  leave(mode);
  try {
    let refusal;
    const offers = await offersOf(mode).catch((error) => ((refusal = error), []));
    const records = await shelf.listed(mode, offers);
    const record = records.find((each) => each.key === wanted) ?? records[0];
    if (mine !== turn) return;
    drawPicker(mode, records, record);
    if (refusal && (!record || record.origin)) throw refusal;
    if (!record) return drawNothing(mode, mode.empty ?? "This server has nothing for this tab.");
    remember(mode.name, record.key);
    const workspace = await shelf.load(mode, record).catch((error) => mode.preview?.(record, error) ?? Promise.reject(error));
    if (mine !== turn) return;
    current.workspace = workspace;
    reopen();
  } catch (error) {
    if (mine !== turn) return;
    fail(error);
    drawNothing(mode, problemsOf(error)[0].message);
  }
}

/** Has the mode draw the current workspace, after anything but typing has changed it. */
export function reopen({ runs = true } = {}) {
  const { mode, workspace } = current;
  const shown = workspace.settings.get("shown file");
  latest();
  rules.hold(workspace.family, workspace.files.all);
  rules.show(shown);
  drawFiles();
  drawCount();
  drawNothing(mode, null);
  const [file, line] = [workspace.settings.get("shown line")].flat();
  if (file === rules.name && Number.isInteger(line)) rules.resume(line);
  report(workspace.isTrusted ? "" : "Not run");
  notify("link", !workspace.isTrusted && "note", "This came by a link, and your own edits are as you left them. ",
    `Nothing has been compiled or run: ${workspace.origin ? "see under Edits what it changes" : "read it"}, then press Run.`);
  mode.open(workspace, { runs: runs && workspace.isTrusted });
}

function leave(mode) {
  Object.assign(current, { mode, workspace: undefined });
  latest();
  remember("mode", mode.name);
  if (new URLSearchParams(location.search).has("mode")) history.replaceState(null, "", `?mode=${mode.name}${location.hash}`);
  for (const [each, { tab, panes }] of tabs) {
    tab.ariaSelected = String(each === mode);
    for (const pane of panes) pane.hidden = each !== mode;
  }
  document.body.classList.toggle("without-rules", mode.hasRules === false);
  rules.files = {};
  drawFiles();
  drawCount();
  notify("link");
  notify("files");
  report("Loading…");
}

function drawNothing(mode, message) {
  fill(byId("nothing"), message).hidden = !message;
  for (const pane of tabs.get(mode).panes.slice(1)) pane.hidden = Boolean(message);
  if (message && byId("status").textContent === "Loading…") report("");
}

function drawPicker(mode, records, picked) {
  const option = (record) => h("option", { key: record.key, selected: record === picked }, record.title);
  const own = records.filter((each) => !each.isOffered);
  fill(tabs.get(mode).picker, records.filter((each) => each.isOffered).map(option),
    own.length > 0 && h("optgroup", { label: "In this browser" }, own.map(option)));
}

function drawCount() {
  const edits = current.workspace?.edits.length;
  fill(byId("edits"), "Edits", edits > 0 && h("span.badge", {}, edits));
}

shelf.watch({
  changed(workspace, part) {
    if (workspace !== current.workspace || part === "settings") return;
    drawFiles();
    drawCount();
  },
  adopted(workspace, parts) {
    if (workspace === current.workspace && (parts.has("files") || parts.has("inputs"))) {
      reopen({ runs: false });
      report("Edited in another tab");
    }
  },
  clashed({ title }, name) {
    notify("clash", "warning", `Two tabs edited ${name} at once. The later text is in use. The other is set aside under Edits of ${title}.`);
  },
  failed(reason) {
    notify("storage", "error", `This browser is not keeping your edits: ${reason}. They may be lost when the page closes, so save them with Files, Download all.`);
  },
  saved: () => notify("storage"),
});
