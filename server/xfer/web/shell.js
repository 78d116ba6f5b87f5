// What all modes share: the rules editor with its list of files, the status, the problems and the notices.

import { byId, fill, h, refill } from "./dom.js";
import { Editor } from "./editor.js";
import { decoded, pick } from "./workspace/disk.js";

export { download } from "./workspace/disk.js";

const MOST_BUTTONS = { files: 3, letters: 48 };
const OPENING = "Opening…";

/** The tab that is shown, and its workspace once that has loaded. */
export const current = { mode: undefined, workspace: undefined };

const editors = [];
const notices = new Map();
let turn = 0;

export function addEditor(element, label, handlers) {
  editors.push(new Editor(element, label, handlers));
  return editors.at(-1);
}

export const rules = addEditor("rules-editor", "Rules", {
  onChange(name, text) {
    current.workspace.files.set(name, text);
    keepPlace();
    if (current.workspace.isTrusted) current.mode.edited?.(name);
  },
  onGutter: askAbout,
});

/** The workspace opens at this line again, after a reload or from a link. */
function keepPlace() {
  current.workspace.settings.set("shown file", rules.name);
  current.workspace.settings.set("shown line", [rules.name, rules.line]);
}

export function askAbout(line) {
  if (current.workspace?.isTrusted && rules.name) current.mode.gutter?.(rules.name, line);
}

export function run() {
  if (!current.workspace) return undefined;
  current.workspace.trust();
  notify("link");
  return current.mode.run();
}

/** Gives a function that is true until the next call, so that a reply to anything but the latest request is dropped. */
export function latest() {
  const mine = ++turn;
  return () => mine === turn;
}

export const say = (status) => fill(byId("status"), status);

export function report(status, found = []) {
  const diagnostics = [...found, ...(current.workspace?.warnings ?? [])];
  say(status);
  for (const editor of editors) editor.annotate(diagnostics);
  const place = (each) => each.line
    ? h("button.place", { onclick: () => showLine(each)?.ace.focus() }, `${each.file}:${each.line}`)
    : each.file && !each.message.includes(each.file) && `${each.file}:`;
  const items = diagnostics.map((each) => h(`li.${each.severity}`, {}, place(each), ` ${each.severity}: ${each.message}`));
  rules.makeRoom(() => fill(byId("problems"), items));
}

/** What to say of a thrown error, as a list of diagnostics. */
export function problemsOf({ code, message, diagnostics }) {
  if (code === "unauthorized") message = "enter this server's token under Token: trying or reading rules needs it, as loading them does";
  return diagnostics?.length ? diagnostics : [{ severity: "error", message }];
}

export const fail = (error) => report("Failed", problemsOf(error));

/** A diagnostic on one line. */
export const worded = ({ file, line, message }) => (file && !message.includes(file) ? `${file}${line ? `:${line}` : ""}: ${message}` : message);

/** Shows a strip above the panes until it is dismissed, or until a call with the same topic and no content. */
export function notify(topic, severity, ...content) {
  notices.get(topic)?.remove();
  if (!severity) return;
  const dismiss = h("button.place", { onclick: () => notify(topic) }, "Dismiss");
  notices.set(topic, h(`div.notice.${severity}`, {}, h("div.grow", {}, content), dismiss));
  byId("notices").append(notices.get(topic));
}

export function showLine({ file, line, column }) {
  const editor = editors.find((each) => (each === rules || each.ace.container.checkVisibility()) && each.show(file, line, column));
  if (editor === rules) keepPlace();
  drawFiles();
  return editor;
}

export function drawFiles() {
  const { files, binaries = {} } = current.workspace ?? {};
  const names = files?.names ?? [];
  const all = [...names, ...Object.keys(binaries)];
  const onchange = ({ target }) => showLine({ file: target.value });
  const option = (name) => h("option", { value: name, selected: name === rules.name, disabled: !files.has(name) },
    name, files.isEdited(name) && " •", !files.has(name) && " (not text)");
  const button = (name) => h(`button.${files.isEdited(name) ? "edited" : ""}`, {
    name,
    disabled: !files.has(name),
    title: files.has(name) ? (files.isEdited(name) ? "Edited" : "") : "This is not text. Rules can use it, but it cannot be edited here.",
    ariaPressed: String(name === rules.name),
    onclick: () => showLine({ file: name }),
  }, name);
  const isMany = all.length > MOST_BUTTONS.files || all.join("").length > MOST_BUTTONS.letters;
  refill(byId("files"), isMany ? h("select", { id: "file", name: "file", ariaLabel: "File", onchange }, all.map(option)) : all.map(button));
}

/** Has the server decode picked files, and says so meanwhile. */
export async function opening(picked, role) {
  const before = byId("status").textContent;
  say(OPENING);
  try {
    return await decoded(picked, role);
  } finally {
    if (byId("status").textContent === OPENING) say(before === OPENING ? "" : before);
  }
}

/** Asks for files, and gives `{ name, text }` for each. What was guessed or refused is put in a notice. */
export async function chooseFiles() {
  try {
    const { files } = await opening(await pick(), "input");
    const problems = files.flatMap((each) => each.problems);
    notify("files", problems.length && "warning", problems.map((each) => h("div", {}, worded(each))));
    return files.filter((each) => each.text !== null);
  } catch (error) {
    fail(error);
    return [];
  }
}
