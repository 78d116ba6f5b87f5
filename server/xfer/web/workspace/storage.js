// What the browser keeps. Its version is that of the database, and is in the names of the small values.
//
// `records`   {key, mode, title, origin, isTrusted, family}, one for each workspace with anything to keep
// `originals` by key, the parts as they were opened, for a workspace that the server does not offer
// `changes`   {key, part, name, value, stamp, base}: a value that differs from the original, or null if it was removed.
//             Each write has a new `stamp`. `base` is the checksum of the original text.

import { newId, TEXTS } from "./workspace.js";

const NAME = "xfer-playground";
const VERSION = 1;
const STORES = ["records", "originals", "changes"];
const LEFT = `${NAME}-${VERSION} left `;
/** Each stamp starts with the id of the page that wrote it. */
const PAGE = newId();

export const CLASH = "edited in another tab at the same time";
/** How many characters a closing page can count on leaving in `localStorage`. */
export const MOST_LEFT = 2 ** 21;

let opening;

function database() {
  opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME, VERSION);
    request.onupgradeneeded = ({ target: { result } }) => {
      result.createObjectStore("records", { keyPath: "key" });
      result.createObjectStore("originals");
      result.createObjectStore("changes", { keyPath: ["key", "part", "name"] });
    };
    request.onerror = () => reject(request.error);
    request.onsuccess = ({ target: { result } }) => {
      result.onclose = result.onversionchange = () => {
        result.close();
        opening = undefined;
      };
      resolve(result);
    };
  });
  return opening;
}

export const awaited = (request) =>
  new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: () => reject(request.error) }));

/** Calls `work` with the stores by name. All of its writes are kept, or none. */
export async function transact(access, work) {
  const transaction = (await database()).transaction(STORES, access);
  const ended = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const working = work(Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)])));
  working.catch(() => transaction.abort()).catch(() => {});
  return (await Promise.all([working, ended]))[0];
}

/**
 * Stores a batch: a `record`, perhaps its `original`, and `changes`, each with the stamp that its page has `seen`.
 * If another page has written that text since, the earlier text of the two is set aside as a clash.
 */
export async function write(stores, { record, original, changes, page = PAGE }) {
  const { key } = record;
  const [written, clashes] = [[], []];
  stores.records.put(record);
  if (original) stores.originals.put(original, key);
  for (const { part, name, value, base, seen } of changes) {
    const theirs = TEXTS.includes(part) && (await awaited(stores.changes.get([key, part, name])));
    if (theirs?.value && theirs.value !== value && theirs.stamp !== seen && !theirs.stamp.startsWith(page)) {
      const isLater = page === PAGE;
      const aside = { part, name, text: isLater ? theirs.value : value, reason: CLASH, time: Date.now() };
      if (aside.text) {
        clashes.push({ key, part: "aside", name: newId(), value: aside, stamp: page });
        stores.changes.put(clashes.at(-1));
      }
      if (!isLater) continue;
    }
    const stamp = value === undefined ? undefined : `${page} ${newId()}`;
    if (stamp) stores.changes.put({ key, part, name, value, stamp, base });
    else stores.changes.delete([key, part, name]);
    written.push({ part, name, stamp });
  }
  return { record, written, clashes };
}

/** Leaves batches in `localStorage`, which is small, but is written at once. */
export function leave(batches) {
  try {
    if (batches.length) localStorage.setItem(LEFT + PAGE, JSON.stringify(batches));
  } catch {} // The page is closing, and has asked first if it foresaw this.
}

// A page that comes back from the browser's history stores its batches itself.
addEventListener("pageshow", ({ persisted }) => persisted && localStorage.removeItem(LEFT + PAGE));

export async function storeLeft() {
  const outcomes = [];
  for (const name of Object.keys(localStorage).filter((each) => each.startsWith(LEFT))) {
    for (const batch of JSON.parse(localStorage.getItem(name)) ?? []) {
      outcomes.push(await transact("readwrite", (stores) => write(stores, { ...batch, page: name.slice(LEFT.length) })));
    }
    localStorage.removeItem(name);
  }
  return outcomes;
}

export const changesOf = (key) => IDBKeyRange.bound([key], [key, []]);

export function reasonOf(error) {
  if (error?.name === "QuotaExceededError") return "its storage is full";
  if (error?.name === "VersionError") return "its storage was written by a later version of xfer, and is left as it is";
  return `its storage answered “${error?.message ?? error}”`;
}

// Which tab and workspace were shown is kept for this browser tab, and as the default for new ones.
const places = new Map();

export function remember(name, value) {
  places.set(name, value);
  try {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(`${NAME}-${VERSION} ${name}`, value);
  } catch {} // No work is lost by this, and the database reports its own failures.
}

export function recall(name) {
  try {
    const key = `${NAME}-${VERSION} ${name}`;
    return places.get(name) ?? sessionStorage.getItem(key) ?? localStorage.getItem(key);
  } catch {
    return null;
  }
}
