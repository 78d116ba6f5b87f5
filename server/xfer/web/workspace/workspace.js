// A workspace: an original, and what the user has changed in it.

/** The parts that hold the user's texts. */
export const TEXTS = ["files", "inputs"];
export const PARTS = [...TEXTS, "settings", "bytes", "aside"];

export const newId = () => Date.now().toString(36) + Math.random().toString(36).slice(2, 10);

const copy = (value) => (typeof value === "object" ? structuredClone(value) : value);
const isSame = (a, b) => (a ?? null) === (b ?? null) || (typeof a === "object" && JSON.stringify(a) === JSON.stringify(b));

/** Named values. */
class Part {
  /** What differs from the original. Null stands for a value that was removed. */
  changes = new Map();

  constructor(original, onChange) {
    this.original = new Map(Object.entries(original ?? {}));
    this.onChange = onChange;
  }

  #value(name) {
    return (this.changes.has(name) ? this.changes : this.original).get(name) ?? undefined;
  }

  get(name) {
    return copy(this.#value(name));
  }

  has(name) {
    return this.#value(name) !== undefined;
  }

  set(name, value) {
    if (isSame(value, this.#value(name))) return;
    if (isSame(value, this.original.get(name))) this.changes.delete(name);
    else this.changes.set(name, copy(value) ?? null);
    this.onChange(name);
  }

  delete(name) {
    this.set(name, null);
  }

  isEdited(name) {
    return this.changes.has(name);
  }

  get names() {
    return [...new Set([...this.original.keys(), ...this.changes.keys()])].filter((name) => this.has(name));
  }

  get all() {
    return Object.fromEntries(this.names.map((name) => [name, this.get(name)]));
  }

  get edited() {
    return Object.fromEntries(this.names.filter((name) => this.isEdited(name)).map((name) => [name, this.get(name)]));
  }
}

/**
 * Beside `files`, `inputs` and `settings`, it has two parts that modes do not use.
 * `bytes` has `{part, name, base64, text, encoding, problems}` for each file whose bytes are not just its text in
 * UTF-8. A file that is not text has null as its `text`, and its `part` is "other" if rules have no use for it.
 * `aside` has `{part, name, text, reason, time}` for each edited text that something other than typing has replaced.
 */
export class Workspace {
  /** The edited texts whose originals have changed on the server since. */
  outdated = [];

  constructor(record, original, onChange = () => {}) {
    Object.assign(this, { record, original, onChange });
    for (const part of PARTS) this[part] = new Part(original[part], (name) => this.onChange(part, name));
  }

  get title() {
    return this.record.title;
  }

  /** The name that its mode loads the original by, if it does. */
  get origin() {
    return this.record.origin;
  }

  /** The same for a workspace and those that saving has made of it. */
  get family() {
    return this.record.family ?? this.record.key;
  }

  get isTrusted() {
    return this.record.isTrusted;
  }

  trust() {
    if (this.isTrusted) return;
    this.record.isTrusted = true;
    this.onChange("settings", "trust");
  }

  /** `{part, name}` for each text that differs from the original. */
  get edits() {
    return TEXTS.flatMap((part) => [...this[part].changes.keys()].map((name) => ({ part, name })));
  }

  /** The names in a list with commas between. A file's own name may have commas too. */
  namesIn(list) {
    const pieces = list.split(",");
    const joined = (count) => pieces.slice(0, count).join(",").trim();
    const names = [];
    while (pieces.length) {
      const count = pieces.findLastIndex((_, at) => this.files.has(joined(at + 1))) + 1 || 1;
      names.push(joined(count));
      pieces.splice(0, count);
    }
    return names.filter(Boolean);
  }

  /** The entry of `bytes` for a text. One that is as it was at first has the bytes that it had then. */
  sourceOf(part, name) {
    const key = `${part}/${name}`;
    const isOriginal = this[part]?.original.has(name) && !this[part].isEdited(name);
    return (this.bytes.isEdited(key) && !isOriginal ? this.bytes.changes : this.bytes.original).get(key);
  }

  get sources() {
    const keys = new Set([...this.bytes.original.keys(), ...this.bytes.changes.keys()]);
    return [...keys].map((key) => this.sourceOf(...key.split(/\/(.*)/s))).filter(Boolean);
  }

  /** The files of the rules that are not text, in base64. */
  get binaries() {
    const binary = this.sources.filter((each) => each.part === "files" && each.text === null);
    return Object.fromEntries(binary.map((each) => [each.name, each.base64]));
  }

  get warnings() {
    const message = "the server's copy of this file has changed since you edited it; Edits shows how yours differs";
    const outdated = this.outdated.filter(({ part, name }) => this[part].isEdited(name));
    const present = this.sources.filter((each) => each.text === null || this[each.part].has(each.name));
    return [...outdated.map(({ name }) => ({ severity: "warning", file: name, message })), ...present.flatMap((each) => each.problems)];
  }

  /** Takes a file that the server has decoded. */
  put(part, { name, text, base64, encoding, problems = [], isPlain }) {
    if (TEXTS.includes(part)) this.replace(part, name, text, "replaced by a file that was opened");
    this.bytes.set(`${part}/${name}`, isPlain ? null : { part, name, base64, text, encoding, problems });
  }

  /** Gives a text another value, or removes it, and sets aside what was typed. */
  replace(part, name, value, reason) {
    const text = this[part].changes.get(name);
    if (text && text !== value) this.aside.set(newId(), { part, name, text, reason, time: Date.now() });
    this[part].set(name, value);
  }

  reset(part, name) {
    this.replace(part, name, this[part].original.get(name), "reset");
  }

  /** Its present state, as the original of another workspace. */
  get snapshot() {
    return Object.fromEntries(PARTS.map((part) => [part, this[part].all]));
  }
}
