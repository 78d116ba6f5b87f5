// A pipeline on the server, with the edits of a workspace.

import { notify } from "../../shell.js";
import { ask } from "../../server.js";

/** By name, what the server last said of each pipeline: its stages, its rule files and their version. */
const books = new Map();

export async function fetchBook(name) {
  const book = await ask("pipelines/open", { pipeline: name });
  books.set(name, { ...book, files: new Map(Object.entries(book.files)) });
  return books.get(name);
}

/** Only the lines that differ are sent, since a pair's rule file can have a megabyte. */
function splice(before, after) {
  const [old, lines] = [before.split("\n"), after.split("\n")];
  const most = Math.min(old.length, lines.length);
  let [head, tail] = [0, 0];
  while (head < most && old[head] === lines[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === lines.at(-1 - tail)) tail++;
  return { head, tail, lines: lines.slice(head, lines.length - tail) };
}

export class Pipeline {
  /** With `refusal`, the error that reading the rules gave, it can only translate. */
  constructor(workspace, refusal) {
    Object.assign(this, { workspace, refusal, name: workspace.origin });
  }

  get stages() {
    return books.get(this.name)?.stages ?? [];
  }

  get warnings() {
    return books.get(this.name)?.warnings ?? [];
  }

  translate(text) {
    return this.refusal ? ask("/trace", { pipeline: this.name, input: text }) : this.ask("translate", { text });
  }

  /** Whatever the server has now, the rules that run are those in the editor. */
  async ask(route, fields) {
    if (!this.workspace.isTrusted) throw { message: "this came by a link, so nothing runs until you press Run" };
    const send = (book) => ask(`pipelines/${route}`, { pipeline: this.name, version: book.version, edits: this.#edits(book), ...fields });
    try {
      return await send(books.get(this.name) ?? (await fetchBook(this.name)));
    } catch (error) {
      if (error.code !== "outdated") throw error;
      const book = await fetchBook(this.name);
      notify("outdated", Object.keys(this.#edits(book)).length > 0 && "warning",
        `The rules of ${this.name} have changed on the server. The page still runs those in the editor: reload it to get the new ones. Your edits stay.`);
      return send(book);
    }
  }

  #edits(book) {
    const { files } = this.workspace;
    const edits = files.names.flatMap((name) => {
      const [before, after] = [book.files.get(name), files.get(name)];
      return before === after ? [] : [[name, before === undefined ? after : splice(before, after)]];
    });
    const removed = [...book.files.keys()].filter((name) => !files.has(name) && files.isEdited(name));
    return Object.fromEntries([...edits, ...removed.map((name) => [name, null])]);
  }
}
