// What the browser keeps. Its version is that of the database, and is in the names of the small values.
//
// `records`   {key, mode, title, origin, isTrusted, family}, one for each workspace with anything to keep
// `originals` by key, the parts as they were opened, for a workspace that the server does not offer
// `changes`   {key, part, name, value, stamp, base}: a value that differs from the original, or null if it was removed.
//             Each write has a new `stamp`. `base` is the checksum of the original text.

const NAME = "xfer-playground";
const VERSION = 1;
const STORES = ["records", "originals", "changes"];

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
