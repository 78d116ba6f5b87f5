// The server's stored rule sets: their revisions and differences, opening one, and saving a new one.

import { count, fill, h, showDialog } from "../dom.js";
import { ask } from "../server.js";
import { current, notify, problemsOf, rules, worded } from "../shell.js";
import { modeNamed, show } from "../tabs.js";
import { toBase64 } from "./bytes.js";
import { drawDifference } from "./differences.js";
import { decoded } from "./disk.js";
import { contents, originalOf } from "./files.js";
import * as shelf from "./shelf.js";

const EDITOR = "editor";

const route = (name, revision) => `/rulesets/${encodeURIComponent(revision ? `${name}@${revision}` : name)}`;
const short = (revision) => revision.slice(0, 7);
const drawProblems = (error) => problemsOf(error).map((each) => h(`p.${each.severity}`, {}, worded(each)));

/** `{entry, name, revision}` for each entry file that was opened from the store or saved to it, the latest last. */
const savedAs = (workspace) => [workspace?.settings.get("stored") ?? []].flat();

/** A revision's entry and decoded files. */
async function fetchRevision(name, revision) {
  const reply = await ask(`${route(name, revision)}/files`);
  const plain = Object.entries(reply.files).map(([path, text]) => ({ name: path, text, role: "rules", isPlain: true }));
  return { ...reply, files: [...plain, ...(await decoded(reply, "rules")).files] };
}

const filesOf = (workspace) => [
  ...Object.entries(workspace.files.all).map(([name, text]) => ({ name, text })),
  ...Object.entries(workspace.binaries).map(([name, base64]) => ({ name, base64, text: null })),
];

function drawDifferences(before, after) {
  const [old, now] = [before, after].map((files) => new Map(files.map((file) => [file.name, file])));
  const drawn = [...new Set([...now.keys(), ...old.keys()])].map((name) => {
    const [a, b] = [old.get(name), now.get(name)];
    const note = (text) => h("section.difference", {}, h("div.bar", {}, h("h3", {}, name), h("span.quiet", {}, text)));
    if (a?.text === null || b?.text === null) return a?.base64 !== b?.base64 && note(`${!a ? "new" : !b ? "removed" : "changed"}; not text`);
    if (a?.text !== b?.text) return drawDifference(name, a?.text, b?.text);
    return before.isStored && after.isStored && a.base64 !== b.base64 && note("only its encoding or line ends changed");
  }).filter(Boolean);
  return drawn.length ? drawn : h("p.quiet", {}, "The files are the same.");
}

export async function showRevisions() {
  const { rulesets } = await ask("/rulesets");
  const stored = savedAs(current.workspace).at(-1);
  const option = (each) => h("option", { value: each.name, title: `${each.formalism}, ${count(each.rules, "rule")}` }, each.name);
  const names = h("select", { id: "stored-name", size: 2, ariaLabel: "Rule set", onchange: () => step(pickName) }, rulesets.map(option));
  const revision = h("select", { id: "stored-revision", onchange: () => step(pickRevision) });
  const other = h("select", { id: "stored-other", onchange: () => step(compare) });
  const opener = h("button.primary", { onclick: () => step(open) }, "Open");
  const pane = h("div.pane", { tabIndex: 0, ariaLabel: "Differences", role: "region" });
  const dialog = showDialog("large.revisions", "Stored rule sets", names,
    h("div.column", {}, h("div.line", {}, h("label", {}, "Revision ", revision), h("label.grow", {}, "compared with ", other), opener), pane));
  const fetched = new Map();
  let turn = 0;

  const filesAt = async (wanted) => {
    const key = `${names.value}@${wanted}`;
    if (!fetched.has(key)) fetched.set(key, await fetchRevision(names.value, wanted));
    return fetched.get(key);
  };

  async function step(work) {
    const mine = ++turn;
    try {
      await work(() => mine === turn);
    } catch (error) {
      if (mine === turn) fill(pane, drawProblems(error));
    }
  }

  async function pickName(isLatest) {
    opener.disabled = true;
    const { revisions } = await ask(route(names.value));
    if (!isLatest()) return;
    const options = () => revisions.map((value, at) =>
      h("option", { value }, `${at + 1}. ${short(value)}${at === revisions.length - 1 ? " (current)" : ""}`)).reverse();
    fill(revision, options());
    fill(other, options(), h("option", { value: "" }, "nothing"), current.workspace && h("option", { value: EDITOR }, "the editor"));
    opener.disabled = false;
    await pickRevision(isLatest);
  }

  function pickRevision(isLatest) {
    other.selectedIndex = revision.selectedIndex + 1;
    return compare(isLatest);
  }

  async function compare(isLatest) {
    const side = async (value) => (value === EDITOR ? filesOf(current.workspace) : Object.assign(value ? (await filesAt(value)).files : [], { isStored: true }));
    const [before, after] = await Promise.all([side(other.value), side(revision.value)]);
    // The editor's text is the later one, so its own lines are those that are added.
    if (isLatest()) fill(pane, other.value === EDITOR ? drawDifferences(after, before) : drawDifferences(before, after)).scrollTop = 0;
  }

  async function open() {
    const found = await filesAt(revision.value);
    const mode = modeNamed("structures");
    const title = `${found.name}@${short(found.revision)}`;
    let record = (await shelf.everything()).find((each) => each.revision === `${found.name}@${found.revision}`);
    if (!record) {
      const settings = { chain: found.entry, "shown file": found.entry, stored: [{ name: found.name, revision: found.revision, entry: found.entry }] };
      const original = originalOf(found.files, settings);
      if (stored?.name === found.name) original.inputs = current.workspace.inputs.all;
      ({ record } = await shelf.create(mode, { title, revision: `${found.name}@${found.revision}` }, original));
    }
    dialog.close();
    await show(mode, record.key);
  }

  names.value = rulesets.find((each) => each.name === stored?.name)?.name ?? rulesets[0]?.name;
  names.focus();
  opener.disabled = true;
  if (rulesets.length) await step(pickName);
  else fill(pane, h("p.quiet", {}, "This server has no rule sets. Files, Save on the server stores one."));
}

export function showSaving() {
  const { mode, workspace } = current;
  const stored = savedAs(workspace);
  const chain = workspace.namesIn(String(workspace.settings.get("chain") ?? ""));
  const known = [...stored.map((each) => each.entry).reverse(), ...chain];
  const entries = [...new Set([...(known.includes(rules.name) ? [rules.name] : []), ...known, rules.name, ...workspace.files.names])].filter(Boolean);
  const nameFor = (path) => {
    const stemOf = (file) => file.split("/").at(-1).replace(/\.\w*$/, "");
    const hasSibling = entries.some((other) => other !== path && stemOf(other) === stemOf(path));
    return stored.find((each) => each.entry === path)?.name ?? (hasSibling ? path.split("/").at(-1) : stemOf(path));
  };
  const name = h("input", { id: "saved-name", required: true, value: nameFor(entries[0]), oninput: () => fill(outcome) });
  const onchange = () => {
    name.value = nameFor(entry.value);
    fill(outcome);
  };
  const entry = h("select", { id: "saved-entry", onchange }, entries.map((value) => h("option", { value }, value)));
  const outcome = h("div", { role: "alert" });
  const onsubmit = (event) => {
    event.preventDefault();
    save(stored.findLast((each) => each.name === name.value.trim())?.revision ?? "none");
  };
  const dialog = showDialog("medium", "Save on the server", h("form", { onsubmit },
    h("p.quiet", {}, "The rules become the current revision of this name, for everyone who uses the server.",
      chain.length > 1 && " Each file of a chain is a rule set of its own, and is saved by itself."),
    h("div.line", {}, h("label", {}, "Entry file ", entry), h("label.grow", {}, "Name ", name), h("button.primary", {}, "Save"))), outcome);
  name.focus();

  async function save(replaces) {
    const asked = { name: name.value.trim(), entry: entry.value };
    const base64 = { ...Object.fromEntries(contents(workspace, "files", mode.savedFiles?.(asked.entry)).map(([path, bytes]) => [path, toBase64(bytes)])), ...workspace.binaries };
    fill(outcome, h("p.quiet", {}, "Saving…"));
    try {
      const { revision } = await ask("/load", { ...asked, base64, replaces });
      workspace.settings.set("stored", [...stored.filter((each) => each.entry !== asked.entry), { ...asked, revision }]);
      dialog.close();
      if (workspace.record.revision && revision !== replaces) await moveOn(mode, workspace, asked.name, revision);
      notify("files", "note", revision === replaces ? `Saved. ${asked.entry} and what it includes are unchanged, so ${asked.name} stays at revision ${short(revision)}.` : `Saved as revision ${short(revision)} of ${asked.name}.`);
    } catch (error) {
      fill(outcome, error.code === "conflict" ? await drawConflict(asked.name, replaces) : drawProblems(error));
    }
  }

  async function drawConflict(wanted, replaces) {
    const onTop = (label, revision) => h("button", { onclick: () => save(revision) }, label);
    try {
      const theirs = await fetchRevision(wanted);
      const cause = replaces === "none" ? `The server already has ${wanted}` : `${wanted} has changed since you opened it`;
      return [
        h("div.line", {}, h("p.warning.grow", {}, `Nothing was saved. ${cause}: its current revision is ${short(theirs.revision)}. Saving on top of it would make these changes.`),
          onTop("Save on top of it", theirs.revision)),
        drawDifferences(theirs.files, filesOf(workspace)),
      ];
    } catch (error) {
      if (error.code !== "unknown_ruleset") return drawProblems(error);
      return h("div.line", {}, h("p.warning.grow", {}, `Nothing was saved. ${wanted} has been deleted since you opened it.`), onTop("Save it anew", "none"));
    }
  }
}

/** What was opened from the store and is saved again becomes the new revision's workspace, with nothing edited. */
async function moveOn(mode, workspace, name, revision) {
  const fields = { title: `${name}@${short(revision)}`, revision: `${name}@${revision}`, family: workspace.family, isTrusted: workspace.isTrusted };
  const { aside, ...original } = workspace.snapshot;
  const next = await shelf.create(mode, fields, original);
  for (const [id, text] of Object.entries(aside)) next.aside.set(id, text);
  if (await shelf.isAllSaved()) await shelf.remove(workspace.record);
  await show(mode, next.record.key);
}
