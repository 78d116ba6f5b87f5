// All the workspaces of this browser: loading them, saving each change, and following what other tabs save.

import { checksum } from "./bytes.js";
import { awaited, changesOf, CLASH, leave, MOST_LEFT, reasonOf, storeLeft, transact, write } from "./storage.js";
import { newId, PARTS, TEXTS, Workspace } from "./workspace.js";

const CREATED = "created";

/** By key, the keepers of the workspaces that this page has loaded. They work on if storage fails. */
const keepers = new Map();
const otherTabs = new BroadcastChannel("xfer-playground-1");
let listener;
/** The stored records, until another tab writes. With them, most changes of workspace need not wait for storage. */
let known;

export const watch = (callbacks) => (listener = callbacks);

export async function isAllSaved() {
  await Promise.all([...keepers.values()].map((each) => each.queue));
  return [...keepers.values()].every((each) => !each.hasFailed);
}

/** Stores what closed pages have left. It is the first thing that a page does. */
export async function recover() {
  try {
    for (const { record, written, clashes } of await storeLeft()) {
      announce(record, [...written, ...clashes]);
      for (const clash of clashes) listener.clashed(record, clash.value.name);
    }
  } catch (error) {
    listener.failed(reasonOf(error));
  }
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

/** False for what a mode shows while it may not load the real workspace. */
export const isKept = (workspace) => Boolean(workspace) && keepers.get(workspace.record.key)?.workspace === workspace;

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
  await keeper.changed("settings", CREATED);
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

const announce = ({ key }, changes) => otherTabs.postMessage({ key, places: changes.map(({ part, name }) => [part, name]) });

otherTabs.onmessage = ({ data }) => {
  known = undefined;
  keepers.get(data.key)?.follow(data.places);
};

// A write that is under way when the page closes is lost, so what it holds is left for the next page to store.
addEventListener("pagehide", () => leave([...keepers.values()].map((each) => each.batch).filter(Boolean)));
addEventListener("beforeunload", (event) => [...keepers.values()].some((each) => each.isAtRisk) && event.preventDefault());

const idOf = (part, name) => `${part}/${name}`;

/** Saves one workspace, and knows which of the stored texts this tab has seen. */
class Keeper {
  queue = Promise.resolve();
  hasFailed = false;
  #stamps = new Map();
  #bases = new Map();
  #unsaved = new Map();
  #saving = new Map();

  constructor(record, original, changes) {
    this.workspace = new Workspace(record, original, (part, name) => this.changed(part, name));
    for (const change of changes) this.#adopt(change);
    // An edit that the server has since taken over is no longer one.
    for (const { part, name, value } of changes) if (value === this.workspace[part].original.get(name)) this.workspace[part].changes.delete(name);
    this.workspace.outdated = changes.filter(({ part, name, base }) => base !== this.#base(part, name));
  }

  /** What is not stored yet, if anything. */
  get batch() {
    const places = [...new Map([...this.#saving, ...this.#unsaved]).values()];
    const { record, original } = this.workspace;
    const isNew = !record.origin && places.some(([, name]) => name === CREATED);
    return places.length ? { record, changes: places.map((place) => this.#change(...place)), ...(isNew && { original }) } : null;
  }

  /** Whether closing the page now could lose a text. */
  get isAtRisk() {
    const { batch } = this;
    if (!batch) return false;
    const hasTexts = batch.original || batch.changes.some((each) => each.part !== "settings");
    return hasTexts && (this.hasFailed || JSON.stringify(batch).length > MOST_LEFT);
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
    if (text !== undefined && !this.#bases.has(idOf(part, name))) this.#bases.set(idOf(part, name), checksum(text));
    return this.#bases.get(idOf(part, name));
  }

  #change(part, name) {
    return { part, name, value: this.workspace[part].changes.get(name), base: this.#base(part, name), seen: this.#stamps.get(idOf(part, name)) };
  }

  async #save() {
    if (!this.#unsaved.size) return;
    [this.#saving, this.#unsaved] = [this.#unsaved, new Map()];
    const { workspace } = this;
    const { record, original } = workspace;
    try {
      const { written, clashes } = await transact("readwrite", async (stores) => {
        if (await awaited(stores.records.getKey(record.key))) return write(stores, this.batch);
        // It is new, or another tab has deleted it while this one works on.
        const changes = PARTS.flatMap((part) => [...workspace[part].changes.keys()].map((name) => this.#change(part, name)));
        return write(stores, { record, changes, original: !record.origin && original });
      });
      for (const { part, name, stamp } of written) this.#stamps.set(idOf(part, name), stamp);
      for (const clash of clashes) {
        this.#adopt(clash);
        listener.clashed(workspace, clash.value.name);
      }
      announce(record, [...written, ...clashes]);
      this.#saving.clear();
      this.hasFailed = false;
      if (![...keepers.values()].some((each) => each.hasFailed)) listener.saved();
    } catch (error) {
      this.#unsaved = new Map([...this.#saving, ...this.#unsaved]);
      this.hasFailed = true;
      listener.failed(reasonOf(error));
    }
  }
}
