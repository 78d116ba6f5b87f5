// Starts the page: its keys, its menu, and the first tab.

import { connectDivider } from "./divider.js";
import { byId, fill, h } from "./dom.js";
import { askAbout, current, notify, problemsOf, rules, run, worded } from "./shell.js";
import { firstMode, mountTabs, show } from "./tabs.js";
import { showEdits } from "./workspace/edits.js";
import * as files from "./workspace/files.js";
import { hasLink, openLink, showLink } from "./workspace/link.js";
import { showRevisions, showSaving } from "./workspace/revisions.js";
import { isKept, recover } from "./workspace/shelf.js";

const always = () => true;
const isOpen = () => isKept(current.workspace);
const hasRules = () => isOpen() && current.mode.hasRules !== false;
const hasFile = () => hasRules() && rules.name;
const hasInput = () => isOpen() && files.shownInputs().length;

const MENU = [
  [
    ["Open files…", always, () => files.open()],
    ["Open a folder…", always, () => files.open({ isFolder: true })],
    ["Open a stored rule set…", always, showRevisions],
  ],
  [
    ["New file…", hasRules, files.create],
    ["Add files to these rules…", hasRules, files.add],
    ["Remove this file", hasFile, files.remove],
  ],
  [
    ["Download this file", hasFile, files.downloadShown],
    ["Download the input", hasInput, files.downloadInputs],
    ["Download all", isOpen, files.downloadAll],
    ["Save on the server…", hasFile, showSaving],
    ["Share as a link…", isOpen, showLink],
  ],
];

async function attempt(command) {
  try {
    await command();
  } catch (error) {
    notify("files", "error", problemsOf(error).map((each) => h("div", {}, worded(each))));
  }
}

function drawMenu() {
  const item = ([title, isPossible, command]) => {
    const onclick = () => {
      byId("menu").hidePopover();
      attempt(command);
    };
    return h("button", { disabled: !isPossible(), onclick }, title);
  };
  fill(byId("menu"), MENU.map((group) => h("div", {}, group.map(item))));
}

/** Lets two keys move the focus among the buttons of an element. */
function rove(element, back, on) {
  element.addEventListener("keydown", (event) => {
    if (event.key !== back && event.key !== on) return;
    const buttons = [...element.querySelectorAll("button:enabled")];
    const next = buttons.indexOf(document.activeElement) + (event.key === on ? 1 : -1);
    buttons.at(next % buttons.length).focus();
    event.preventDefault();
  });
}

async function start() {
  if (!(hasLink() && (await openLink())) && !current.workspace) await show(current.mode ?? (await firstMode()));
}

await Promise.all([mountTabs(), recover()]);
connectDivider();
byId("run").onclick = run;
byId("edits").onclick = () => attempt(showEdits);
byId("menu").onbeforetoggle = ({ newState }) => newState === "open" && drawMenu();
byId("menu").ontoggle = ({ newState }) => newState === "open" && byId("menu").querySelector("button").focus();
byId("token").onchange = () => {
  if (current.workspace?.isTrusted) run();
  start();
};
rove(byId("menu"), "ArrowUp", "ArrowDown");
rove(byId("tabs"), "ArrowLeft", "ArrowRight");
addEventListener("hashchange", start);
addEventListener("keydown", (event) => {
  if (document.querySelector("dialog[open]")) return;
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
  else if (event.code === "KeyW" && event.altKey && !event.ctrlKey) askAbout(rules.line);
  else return;
  event.preventDefault();
  event.stopPropagation();
}, true);
await start();
