// The Search tab's left pane: the files of the corpus, one at a time, and opening others.

import { count, h, refill } from "../../dom.js";
import { addEditor, notify, opening, problemsOf, worded } from "../../shell.js";
import { modeNamed, show as showTab } from "../../tabs.js";
import { pick } from "../../workspace/disk.js";
import { originalOf } from "../../workspace/files.js";
import * as shelf from "../../workspace/shelf.js";

let editor;
let workspace;
let edited;

const chooser = h("div.bar", { id: "search-files" });
const area = h("div", { id: "corpus-editor" });

export const pane = h("section", { id: "search-corpus", ariaLabel: "Files of the corpus" },
  h("div.bar", {}, h("h2.grow", {}, "Corpus"),
    h("button", { onclick: () => open(false) }, "Open…"),
    h("button", { onclick: () => open(true) }, "Open folder…"),
    h("button", { onclick: paste }, "Paste")),
  chooser, area);

export function show(opened, onEdit) {
  [workspace, edited] = [opened, onEdit];
  if (!editor) {
    editor = addEditor(area, "Text of the corpus", {
      onChange(name, text) {
        workspace.inputs.set(name, text);
        edited();
      },
    });
    // A click on a match or a problem may bring another file.
    editor.ace.on("changeSession", ({ session }) => {
      session.setOptions({ wrap: !session.getLines(0, 20).join("").includes("\t"), tabSize: 8 }); // Columns stay columns.
      drawChooser();
    });
  }
  const texts = workspace.inputs.all;
  editor.hold(workspace.family, texts);
  editor.show(Object.keys(texts).toSorted((a, b) => texts[b].length - texts[a].length)[0]); // The first may be a licence.
  drawChooser();
}

function drawChooser() {
  const { names } = workspace.inputs;
  const onchange = ({ target }) => editor.show(target.value);
  refill(chooser,
    h("select.grow", { name: "file", ariaLabel: "File shown", onchange }, names.map((name) => h("option", { value: name, selected: name === editor.name }, name))),
    h("span.quiet", {}, count(names.length, "file")));
}

/** Makes a corpus of its own of files that the server has decoded, and keeps the pattern. */
async function create(title, files, folder) {
  const mode = modeNamed("search");
  const settings = { pattern: workspace?.isTrusted ? workspace.settings.get("pattern") : "", by: workspace?.settings.get("by"), folder };
  const { record } = await shelf.create(mode, { title }, originalOf(files, settings));
  await showTab(mode, record.key);
}

async function paste() {
  await create("pasted", [{ role: "input", name: "pasted", text: "", isPlain: true }]);
  editor.ace.focus();
}

async function open(isFolder) {
  try {
    const picked = await pick({ isFolder });
    const { files } = await opening(picked, isFolder ? undefined : "input");
    if (files.length) await take(files, picked);
  } catch (error) {
    notify("files", "error", problemsOf(error).map((each) => h("div", {}, worded(each))));
  }
}

export async function take(files, { folder, hidden }) {
  const inputs = files.filter((each) => each.role === "input" && each.text !== null);
  if (!inputs.length) throw { diagnostics: files.flatMap((each) => each.problems), message: "none of these files is in a format that can be searched" };
  await create(folder ? `${folder}/` : inputs[0].name + (inputs.length > 1 ? ` and ${inputs.length - 1} more` : ""), inputs, Boolean(folder));
  const others = files.filter((each) => !inputs.includes(each)).map((each) => each.name);
  notify("files", (others.length || hidden) && "note",
    others.length > 0 && `Not opened as input: ${others.slice(0, 5).join(", ")}${others.length > 5 ? ` and ${others.length - 5} more` : ""}.`,
    hidden > 0 && ` Left out: ${count(hidden, "hidden file")}.`);
}
