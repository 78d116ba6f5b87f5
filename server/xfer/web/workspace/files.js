// The menu's commands that open, add, remove and download files.

import { count, h, showDialog } from "../dom.js";
import { current, notify, opening, rules, showLine } from "../shell.js";
import { modeNamed, reopen, show } from "../tabs.js";
import { fromBase64, zip } from "./bytes.js";
import { download, encoded, pick } from "./disk.js";
import * as shelf from "./shelf.js";
import { TEXTS, Workspace } from "./workspace.js";

const PART = { rules: "files", input: "inputs", other: "other" };

/** A relative path that stays inside its folder, as the server and an archive need. */
export const isPath = (name) => /^[^\\\p{Cc}]{1,255}$/u.test(name) && name.split("/").every((step) => !["", ".", ".."].includes(step));

/** Files that the server has decoded, as the original of a workspace. */
export function originalOf(files, settings) {
  const workspace = new Workspace({}, { settings });
  for (const file of files) workspace.put(PART[file.role], file);
  return workspace.snapshot;
}

/** Rules become a new workspace, with the inputs beside them. Inputs alone go to the tab if it takes them, or else to Structures. */
export async function open({ isFolder } = {}) {
  const { takeInputs } = current.mode; // Another tab may be shown by the time that the files are read.
  const picked = await pick({ isFolder });
  const { files, chain } = await opening(picked);
  if (!files.length) return;
  if (!chain.length && takeInputs) return takeInputs(files, picked);
  const mode = modeNamed("structures");
  if (chain.length) {
    const title = picked.folder ? `${picked.folder}/` : chain[0] === "." ? "opened files" : chain[0];
    const { record } = await shelf.create(mode, { title }, originalOf(files, { chain: chain.join(", "), "shown file": chain[0] }));
    await show(mode, record.key);
  } else {
    const inputs = files.filter((each) => each.role === "input" && each.text !== null);
    if (!inputs.length) throw { diagnostics: files.flatMap((each) => each.problems), message: "none of these files holds rules or an input" };
    if (current.mode !== mode) await show(mode);
    if (!current.workspace) return;
    for (const file of files) current.workspace.put(PART[file.role], file);
    current.workspace.settings.set("case", inputs[0].name);
    reopen();
  }
  const [ruleFiles, inputs, others] = Object.keys(PART).map((role) => files.filter((each) => each.role === role).length);
  notify("files", (others || picked.hidden || !chain.length) && "note",
    chain.length ? `Opened ${count(ruleFiles, "rule file")} and ${count(inputs, "input")}.` : `No rules were found, so ${count(inputs, "file")} opened as input.`,
    others > 0 && ` Kept only for downloading: ${listed(files.filter((each) => each.role === "other"))}.`,
    picked.hidden > 0 && ` Left out: ${count(picked.hidden, "hidden file")}.`);
}

const listed = (files) => files.slice(0, 3).map((each) => each.name).join(", ") + (files.length > 3 ? ` and ${files.length - 3} more` : "");

/** A file replaces the only one that has its name, in whatever folder. */
export async function add() {
  const { workspace } = current;
  const { files } = await opening(await pick(), "rules");
  for (const file of files) {
    const namesakes = workspace.files.names.filter((name) => name.split("/").at(-1) === file.name);
    const name = namesakes.length === 1 ? namesakes[0] : file.name;
    workspace.put("files", { ...file, name, problems: file.problems.map((each) => ({ ...each, file: name })) });
    workspace.settings.set("shown file", name);
  }
  if (files.length && workspace === current.workspace) reopen();
}

export function create() {
  const { files } = current.workspace;
  const field = h("input", { required: true, oninput: () => field.setCustomValidity(isPath(field.value.trim()) ? "" : "Give a path such as lexicon/nouns.prs.") });
  const onsubmit = (event) => {
    event.preventDefault();
    const name = field.value.trim();
    if (!files.has(name)) files.set(name, "");
    dialog.close();
    reopen();
    showLine({ file: name }).ace.focus();
  };
  const dialog = showDialog("small", "New file", h("form", { onsubmit },
    h("label", {}, "Its name, as rules include it or as Chain lists it", field), h("p", {}, h("button.primary", {}, "Create"))));
  field.focus();
}

export function remove() {
  const { name } = rules;
  current.workspace.replace("files", name, null, "removed");
  reopen();
  notify("files", "note", `Removed ${name}. Edits can bring it back.`);
}

/** `[name, bytes]` for each file of a part. A notice names those that had to change their encoding. */
export function contents(workspace, part, names = workspace[part].names) {
  return names.map((name) => {
    const { bytes, lost } = encoded(workspace[part].get(name), workspace.sourceOf(part, name));
    if (lost) notify(`encoding ${name}`, "warning", `${name} was in ${lost}, in which the page cannot write its edited text. It is written in UTF-8.`);
    return [name, bytes];
  });
}

export const downloadShown = () => download(...contents(current.workspace, "files", [rules.name])[0]);

export const shownInputs = () => (current.mode.linkedInputs?.() ?? []).filter((name) => current.workspace.inputs.has(name));

export function downloadInputs() {
  for (const file of contents(current.workspace, "inputs", shownInputs())) download(...file);
}

export function downloadAll(workspace = current.workspace) {
  const binary = workspace.sources.filter((each) => each.text === null).map((each) => [each.name, fromBase64(each.base64)]);
  const aside = Object.values(workspace.aside.all).map(({ name, text }) => [`set-aside/${name}`, encoded(text).bytes]);
  const archive = new Map();
  for (const [name, bytes] of [...TEXTS.flatMap((part) => contents(workspace, part)), ...binary, ...aside]) {
    const path = isPath(name) ? name : name.replace(/[\\/\p{Cc}]|^\.*$/gu, "_");
    let free = path;
    for (let number = 2; archive.has(free); number++) free = `${number}/${path}`;
    archive.set(free, bytes);
  }
  download(`${workspace.title.replace(/\/$/, "").replaceAll("/", "_")}.zip`, zip([...archive]));
}
