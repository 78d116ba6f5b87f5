// Regression cases. They are kept as the text of a .sentences file, which the server reads as `xfer test` does.

import { count, h, onEnter, refill } from "../../dom.js";
import { chooseFiles, download, problemsOf, worded } from "../../shell.js";
import { drawText } from "./changes.js";

const linesOf = (text) => text.split(/\r\n?|\n/);
const trimmed = (text) => linesOf(text).map((line) => line.replace(/^[ \t]+|[ \t]+$/g, "")).join("\n").replace(/^\n+|\n+$/g, "");
const field = (key, text) => linesOf(trimmed(text)).map((line, at) => `${at ? "|" : `${key}:`} ${line}`.trimEnd());
const span = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
const keyOf = (each) => JSON.stringify([each.pipeline, each.format, each.source]);

export class Cases {
  #pipeline;
  /** The cases of the text `#read`, each with its outcome, or else the error that they gave. */
  #cases = [];
  #read;
  #error;
  #turn = 0;
  #lastRun;
  #typed = new Map();
  #isDrawing = false;

  element = h("div.cases");
  tally = h("span.tally");

  constructor({ onPick }) {
    this.onPick = onPick;
  }

  get #file() {
    return `${this.#pipeline.name}.sentences`;
  }

  get #text() {
    return this.#pipeline.workspace.inputs.get(this.#file) ?? "";
  }

  open(pipeline) {
    this.#pipeline = pipeline;
    this.#turn++;
    this.#lastRun = undefined;
    this.#typed.clear();
    [this.#cases, this.#read, this.#error] = [[], undefined, undefined];
    this.#draw();
  }

  run() {
    return (this.#lastRun = this.#run());
  }

  async #run() {
    const [text, mine] = [this.#text, ++this.#turn];
    const hasCases = /^[ \t]*(?!#|pipeline|format)\S/m.test(text);
    const reply = await (hasCases ? this.#pipeline.ask("cases", { file: this.#file, text }).catch((error) => ({ error })) : { cases: [] });
    if (mine !== this.#turn) return;
    this.#lastRun = undefined;
    this.#error = reply.error;
    if (reply.cases) [this.#cases, this.#read] = [reply.cases.map((each) => ({ ...each, text })), text];
    this.#draw();
  }

  /** A sentence that is kept already gets the new target. */
  async keep(source, target) {
    const pipeline = this.#pipeline;
    if (this.#read !== this.#text) await this.run();
    if (pipeline !== this.#pipeline) return undefined;
    const isOwn = (each) => each?.pipeline === pipeline.name && each.format === "txt";
    const known = this.#read === this.#text && this.#cases.find((each) => isOwn(each) && each.source === trimmed(source));
    if (known) return this.#retarget(known, target);
    const last = (key) => [...this.#text.matchAll(new RegExp(`^[ \\t]*${key}[ \\t]*:(.*)`, "gm"))].at(-1)?.[1].trim();
    const header = [last("pipeline") !== pipeline.name && `pipeline: ${pipeline.name}`, (last("format") ?? "txt") !== "txt" && "format: txt"];
    const blocks = [this.#text.trimEnd(), header.filter(Boolean).join("\n"), [...field("source", source), ...field("target", target)].join("\n")];
    return this.#write(`${blocks.filter(Boolean).join("\n\n")}\n`);
  }

  #write(text) {
    this.#pipeline.workspace.inputs.set(this.#file, text);
    return this.run();
  }

  /** `edit` gives the numbers of the lines to take out of a case, and the lines to put after its source. Comments stay. */
  async #rewrite(shown, edit) {
    const pipeline = this.#pipeline;
    const each = shown.text === this.#text ? shown : await this.#moved(shown);
    if (!each || pipeline !== this.#pipeline) return;
    const [gone, lines] = edit(each);
    const kept = linesOf(this.#text).flatMap((line, at) => [...(gone.includes(at + 1) ? [] : [line]), ...(at + 1 === each.source_end ? lines : [])]);
    await this.#write(kept.join("\n").replace(/\n{3,}/g, "\n\n"));
  }

  /** A case of an earlier text, with the line numbers that it has now. */
  async #moved(shown) {
    const pipeline = this.#pipeline;
    while (pipeline === this.#pipeline && !this.#error && this.#read !== this.#text) await (this.#lastRun ?? this.run());
    return !this.#error && this.#cases.find((each) => keyOf(each) === keyOf(shown));
  }

  #retarget(shown, ...targets) {
    return this.#rewrite(shown, (each) => [each.target_lines, targets.flatMap((target) => field("target", target))]);
  }

  /** What is being typed outlasts a redrawing of the list. */
  #drawExpected(each) {
    const [key, [first = "", ...others]] = [keyOf(each), each.targets];
    const commit = async () => {
      const typed = this.#typed.get(key);
      if (typed === undefined || this.#isDrawing) return;
      await this.#retarget(each, typed, ...others);
      if (this.#typed.get(key) === typed) this.#typed.delete(key);
    };
    const onkeydown = onEnter(commit);
    const oninput = ({ target }) => this.#typed.set(key, target.value);
    const value = this.#typed.get(key) ?? first;
    return h("textarea", { name: `target ${each.line}`, rows: 1, ariaLabel: `Expected for ${each.source}`, value, spellcheck: false, oninput, onkeydown, onblur: commit });
  }

  async #openFile() {
    const pipeline = this.#pipeline;
    const [file] = await chooseFiles();
    if (!file || pipeline !== this.#pipeline) return;
    pipeline.workspace.replace("inputs", this.#file, file.text, "replaced by a file that was opened");
    await this.run();
  }

  #drawCase(each) {
    const { source, targets, found, passes, line } = each;
    const button = (label, title, onclick) => h("button", { name: `${label} ${line}`, title, onclick }, label);
    const verdict = found === undefined ? "not run" : passes ? "pass" : "fail";
    return h(`tr.${passes ? "pass" : found === undefined ? "" : "fail"}`, {},
      h("th", { scope: "row" }, h("span.verdict", {}, verdict)),
      h("td", {},
        h("button.place", { name: `source ${line}`, title: "Translate this sentence", onclick: () => this.onPick(source) }, source), this.#drawExpected(each),
        targets.slice(1).map((other) => h("div.quiet", {}, `or ${other}`)),
        found === undefined && h("div.quiet", {}, `This case is for the pipeline ${each.pipeline}.`),
        verdict === "fail" && h("div.found", {}, h("span.quiet", {}, "now "), drawText(found, targets[0] ?? "", "del"))),
      h("td.actions", {},
        verdict === "fail" && button("Accept", "Expect the present translation", () => this.#retarget(each, found)), " ",
        button("Remove", "Remove this case", () => this.#rewrite(each, (now) => [[...span(now.line, now.source_end), ...now.target_lines], []]))));
  }

  #draw() {
    const [passed, failed] = [true, false].map((outcome) => this.#cases.filter((each) => each.passes === outcome).length);
    refill(this.tally, this.#error ? h("del", {}, "error") : [passed > 0 && h("ins", {}, `${passed} pass`), " ", failed > 0 && h("del", {}, `${failed} fail`)]);
    const save = () => download(this.#file, this.#text);
    const summary = this.#cases.length
      ? [`${count(this.#cases.length, "case")}, run again after each edit. `, h("code", {}, "xfer test"), " reads the download."]
      : "Keep as a case adds the sentence with its translation. You can then correct what it expects.";
    this.#isDrawing = true;
    refill(this.element,
      h("div.choose", {}, h("p.quiet.grow", {}, summary),
        h("button", { name: "open", onclick: () => this.#openFile() }, "Open…"),
        h("button", { name: "download", disabled: !this.#text.trim(), onclick: save }, "Download")),
      this.#error && problemsOf(this.#error).map((each) => h("p.error", {}, worded(each))),
      !this.#error && h("table", {}, h("tbody", {}, this.#cases.map((each) => this.#drawCase(each)))));
    this.#isDrawing = false;
  }
}
