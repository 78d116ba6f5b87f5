// All the workspaces of this browser: loading them, saving each change, and following what other tabs save.

import { checksum } from "./bytes.js";
import { awaited, changesOf, reasonOf, transact } from "./storage.js";
import { newId, PARTS, TEXTS, Workspace } from "./workspace.js";

const CLASH = "edited in another tab at the same time";

/** By key, the keepers of the workspaces that this page has loaded. They work on if storage fails. */
const keepers = new Map();
const otherTabs = new BroadcastChannel("xfer-playground-1");
let listener;
/** The stored records, until another tab writes. With them, most changes of workspace need not wait for storage. */
let known;

export const watch = (callbacks) => (listener = callbacks);
export const hasUnsaved = () => [...keepers.values()].some((each) => each.hasUnsaved);

export async function isAllSaved() {
  await Promise.all([...keepers.values()].map((each) => each.queue));
  return !hasUnsaved();
}

async function read(work, fallback) {
  try {
    return await transact("readonly", work);
  } catch (error) {
    listener.failed(reasonOf(error));
    return fallback;
  }
}

/** Each record, with `edits`: how many of its texts are edited or set aside. */
export async function everything({ isFresh = true } = {}) {
  const both = (stores) => Promise.all([awaited(stores.records.getAll()), awaited(stores.changes.getAllKeys())]);
  const [records, changes] = (known = isFresh || !known ? await read(both, [[], []]) : known);
  const found = new Map(records.map((record) => {
    const edits = changes.filter(([key, part]) => key === record.key && [...TEXTS, "aside"].includes(part)).length;
    return [record.key, { ...record, edits }];
  }));
  for (const [key, { workspace }] of keepers) found.set(key, { ...workspace.record, edits: workspace.edits.length + workspace.aside.names.length });
  return [...found.values()];
}

export const isOwn = (record) => record.key.startsWith("own ");

/** The records of a mode's picker: what the server offers, then what the user has opened. */
export async function listed(mode, offers) {
  const offered = offers.map((name) => ({ key: `${mode.name} ${name}`, mode: mode.name, title: name, origin: name, isTrusted: true }));
  const isUsable = (record) => record.mode === mode.name && isOwn(record) && (!record.origin || offers.includes(record.origin));
  return [...offered.map((each) => ({ ...each, isOffered: true })), ...(await everything({ isFresh: false })).filter(isUsable)];
}

export async function load(mode, { isOffered, edits, ...record }) {
  const { key, origin } = record;
  if (!keepers.has(key)) {
    const offered = origin && (await mode.load(origin));
    const [original, changes] = known && !known[0].some((each) => each.key === key) ? [undefined, []] : await stored(key);
    if (!keepers.has(key)) keepers.set(key, new Keeper(record, offered || original || {}, changes));
  }
  return keepers.get(key).workspace;
}

/** What is stored of a workspace, without what the server would add. It can be read, and is not kept. */
export async function peek(record) {
  if (keepers.has(record.key)) return keepers.get(record.key).workspace;
  const [original, changes] = await stored(record.key);
  const workspace = new Workspace(record, original ?? {});
  for (const { part, name, value } of changes) workspace[part].changes.set(name, value);
  return workspace;
}

const stored = (key) =>
  read((stores) => Promise.all([awaited(stores.originals.get(key)), awaited(stores.changes.getAll(changesOf(key)))]), [undefined, []]);

/** A new workspace of the user's own. Its title gets a number if another has it. */
export async function create(mode, { title, ...fields }, original) {
  const taken = new Set((await everything()).filter((each) => each.mode === mode.name && isOwn(each)).map((each) => each.title));
  let free = title;
  for (let number = 2; taken.has(free); number++) free = `${title} (${number})`;
  const record = { key: `own ${newId()}`, mode: mode.name, title: free, isTrusted: true, ...fields };
  const keeper = new Keeper(record, original, []);
  keepers.set(record.key, keeper);
  await keeper.changed("settings", "created");
  return keeper.workspace;
}

export async function remove({ key }) {
  await keepers.get(key)?.queue;
  keepers.delete(key);
  await transact("readwrite", async (stores) => {
    stores.records.delete(key);
    stores.originals.delete(key);
    stores.changes.delete(changesOf(key));
  }).catch((error) => listener.failed(reasonOf(error)));
  known = undefined;
}

otherTabs.onmessage = ({ data }) => {
  known = undefined;
  keepers.get(data.key)?.follow(data.places);
};

const idOf = (part, name) => `${part}/${name}`;

/** Saves one workspace. A text is only written over the one that this tab last saw; any other is set aside. */
class Keeper {
  queue = Promise.resolve();
  #stamps = new Map();
  #unsaved = new Map();
  #saving = new Map();

  constructor(record, original, changes) {
    this.workspace = new Workspace(record, original, (part, name) => this.changed(part, name));
    for (const change of changes) this.#adopt(change);
    this.workspace.outdated = changes.filter(({ part, name, base }) => base !== this.#base(part, name));
  }

  get hasUnsaved() {
    return [...this.#unsaved.values(), ...this.#saving.values()].some(([part, name]) => part !== "settings" || name === "created");
  }

  changed(part, name) {
    this.#unsaved.set(idOf(part, name), [part, name]);
    listener.changed(this.workspace, part);
    return (this.queue = this.queue.then(() => this.#save()));
  }

  /** Takes over what another tab has saved, except its settings. */
  follow(places) {
    const { key } = this.workspace.record;
    const wanted = places.filter(([part]) => part !== "settings");
    const fetch = (stores) => Promise.all(wanted.map((place) => awaited(stores.changes.get([key, ...place]))));
    this.queue = this.queue.then(async () => {
      const found = (await read(fetch, [])).map((change, at) => change ?? { part: wanted[at][0], name: wanted[at][1] });
      const news = found.filter(({ part, name, stamp }) => !this.#unsaved.has(idOf(part, name)) && stamp !== this.#stamps.get(idOf(part, name)));
      for (const change of news) this.#adopt(change);
      listener.adopted(this.workspace, new Set(news.map((each) => each.part)));
      for (const { part, value } of news) if (part === "aside" && value?.reason === CLASH) listener.clashed(this.workspace, value.name);
    }).catch(reportError);
  }

  #adopt({ part, name, value, stamp }) {
    if (value === undefined) this.workspace[part].changes.delete(name);
    else this.workspace[part].changes.set(name, value);
    this.#stamps.set(idOf(part, name), stamp);
  }

  #base(part, name) {
    const text = TEXTS.includes(part) ? this.workspace[part].original.get(name) : undefined;
    return text === undefined ? undefined : checksum(text);
  }

  async #save() {
    if (!this.#unsaved.size) return;
    [this.#saving, this.#unsaved] = [this.#unsaved, new Map()];
    try {
      const { written, clashes } = await transact("readwrite", (stores) => this.#write(stores));
      for (const { part, name, stamp } of written) this.#stamps.set(idOf(part, name), stamp);
      for (const clash of clashes) {
        this.#adopt(clash);
        listener.clashed(this.workspace, clash.value.name);
      }
      otherTabs.postMessage({ key: this.workspace.record.key, places: [...written, ...clashes].map(({ part, name }) => [part, name]) });
      this.#saving.clear();
      if (!hasUnsaved()) listener.saved();
    } catch (error) {
      this.#unsaved = new Map([...this.#saving, ...this.#unsaved]);
      listener.failed(reasonOf(error));
    }
  }

  async #write({ records, originals, changes }) {
    const { workspace } = this;
    const { key, origin } = workspace.record;
    const places = new Map(this.#saving);
    // It is new, or another tab has removed it while this one works on.
    if (!(await awaited(records.getKey(key)))) {
      if (!origin) originals.put(workspace.original, key);
      for (const part of PARTS) for (const name of workspace[part].changes.keys()) places.set(idOf(part, name), [part, name]);
    }
    records.put(workspace.record);
    const [written, clashes] = [[], []];
    for (const [id, [part, name]] of places) {
      const theirs = TEXTS.includes(part) && (await awaited(changes.get([key, part, name])));
      const value = workspace[part].changes.get(name);
      if (theirs?.value && theirs.stamp !== this.#stamps.get(id) && theirs.value !== value) {
        const aside = { part, name, text: theirs.value, reason: CLASH, time: Date.now() };
        clashes.push({ key, part: "aside", name: newId(), value: aside, stamp: newId() });
        changes.put(clashes.at(-1));
      }
      const stamp = value === undefined ? undefined : newId();
      if (stamp) changes.put({ key, part, name, value, stamp, base: this.#base(part, name) });
      else changes.delete([key, part, name]);
      written.push({ part, name, stamp });
    }
    return { written, clashes };
  }
}
