// The Edits dialog: what differs from the original, what was set aside, and what else this browser keeps.

import { count, h, refill, showDialog } from "../dom.js";
import { current } from "../shell.js";
import { modeNamed, reopen, show } from "../tabs.js";
import { drawDifference } from "./differences.js";
import { download, encoded } from "./disk.js";
import { downloadAll } from "./files.js";
import * as shelf from "./shelf.js";

export async function showEdits() {
  const body = h("div", {});
  const dialog = showDialog("large", shelf.isKept(current.workspace) ? `Edits to ${current.workspace.title}` : "Edits", body);

  async function draw() {
    const records = (await shelf.everything()).filter((each) => each.edits || shelf.isOwn(each));
    const { workspace } = current;
    const own = shelf.isKept(workspace) ? [edits(workspace), aside(workspace)] : h("p.quiet", {}, "No rules are open in this tab.");
    refill(body, own, records.length > 0 && [
      h("h3", {}, "Kept in this browser"),
      h("ul.kept", {}, records.map(kept)),
    ]);
    if (!dialog.contains(document.activeElement)) dialog.querySelector("button").focus();
  }

  /** A button that changes the workspace. */
  const changing = (label, ariaLabel, change) => h("button", { ariaLabel, onclick: () => (change(), reopen(), draw()) }, label);

  /** A button that deletes something for good, and so asks first. */
  const deleting = (what, question, action) =>
    h("button", { ariaLabel: `Delete ${what}`, onclick: async () => confirm(question) && (await action(), draw()) }, "Delete…");

  function edits(workspace) {
    const all = workspace.edits;
    const binaries = Object.values(workspace.bytes.edited).filter((each) => each.text === null);
    if (!all.length && !binaries.length) return h("p.quiet", {}, "Nothing here is edited. What you type is kept in this browser, through reloads.");
    const resetAll = () => all.forEach(({ part, name }) => workspace.reset(part, name));
    return [
      h("div.line", {}, h("span.quiet.grow", {}, "These are kept in this browser. Reset sets your text aside, so you can restore it."),
        all.length > 1 && changing("Reset all", "Reset all", resetAll)),
      all.map(({ part, name }) => drawDifference(name, workspace[part].original.get(name), workspace[part].get(name),
        changing("Reset", `Reset ${name}`, () => workspace.reset(part, name)))),
      binaries.map(({ part, name }) => h("section.difference", {}, h("div.bar", {}, h("h3", {}, name), h("span.quiet.grow", {}, "added; not text"),
        deleting(name, `Delete this browser's copy of ${name}?`, () => (workspace.bytes.set(`${part}/${name}`, workspace.bytes.original.get(`${part}/${name}`)), reopen()))))),
    ];
  }

  function aside(workspace) {
    const row = ([id, { part, name, text, reason, time }]) => {
      const restore = () => {
        workspace.replace(part, name, text, "replaced by a restored text");
        workspace.aside.delete(id);
      };
      const when = new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
      return h("li.line", {}, h("strong", {}, name), h("span.quiet.grow", {}, `${reason}, ${when}`),
        changing("Restore", `Restore ${name}`, restore),
        h("button", { ariaLabel: `Download ${name}`, onclick: () => download(name, encoded(text).bytes) }, "Download"),
        deleting(name, `Delete this text of ${name} for good?`, () => workspace.aside.delete(id)));
    };
    const all = Object.entries(workspace.aside.all).sort(([, a], [, b]) => b.time - a.time);
    return all.length > 0 && [h("h3", {}, "Set aside"), h("ul.aside", {}, all.map(row))];
  }

  function kept(record) {
    const mode = modeNamed(record.mode);
    const { title, key } = record;
    const isShown = key === current.workspace?.record.key;
    const open = () => {
      dialog.close();
      show(mode, key);
    };
    const remove = async () => {
      await shelf.remove(record);
      if (isShown) await show(mode, key);
      else if (mode === current.mode) await show(mode);
      if (isShown) dialog.close();
    };
    const what = shelf.isOwn(record) ? `${title}, with its files and edits,` : `your edits to ${title}`;
    return h("li.line", {},
      mode && !isShown ? h("button.place", { onclick: open }, title) : h("strong", {}, title),
      h("span.quiet.grow", {}, mode?.title, record.edits > 0 && `, ${count(record.edits, "text")} edited or set aside`),
      h("button", { ariaLabel: `Download ${title}`, onclick: async () => downloadAll(await shelf.peek(record)) }, "Download"),
      deleting(title, `Delete ${what} from this browser for good?`, remove));
  }

  await draw();
}
