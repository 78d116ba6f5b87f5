// A link carries a workspace in its fragment, which browsers do not send: `#link=VERSION.DATA`.
//
// In version 1, DATA is gzipped JSON in URL-safe base64: {mode, title, origin, base, files, inputs, settings, binaries}.
// With an `origin`, it has only what differs from the server's original, whose files have the checksum `base`.
// A text is a string, null if it was removed, or {base, hunks} for edits to a long original.

import { showCopy } from "../dom.js";
import { current, notify, problemsOf } from "../shell.js";
import { modeNamed, offersOf, show } from "../tabs.js";
import { checksum, fromBase64, toBase64 } from "./bytes.js";
import { hunks, patched } from "./differences.js";
import { isPath } from "./files.js";
import * as shelf from "./shelf.js";
import { TEXTS, Workspace } from "./workspace.js";

const PREFIX = "#link=";
const VERSION = "1";
const MOST = { characters: 32_000, bytes: 2 ** 20, texts: 500 };
const SHORT_TEXT = 2000;
const DAMAGED = { message: "it is damaged, or was cut short when it was copied" };

const baseOf = (workspace) => checksum(JSON.stringify([...workspace.files.original].sort()));
const figure = (number) => number.toLocaleString("en");

export async function showLink() {
  const { mode, workspace } = current;
  const json = new Blob([JSON.stringify(described(mode, workspace))]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("gzip"))).arrayBuffer();
  const data = toBase64(new Uint8Array(packed)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const excess = data.length > MOST.characters ? `it would take ${figure(data.length)} characters, and a link has up to ${figure(MOST.characters)}`
    : json.size > MOST.bytes ? "a link holds up to 1 MB of text"
    : TEXTS.some((part) => workspace[part].names.length > MOST.texts && !workspace.origin) && `a link holds up to ${MOST.texts} files`;
  if (excess) throw { message: `This is too large for a link: ${excess}. Send it with Download all instead.` };
  await showCopy("Share as a link", "link-text", `${location.origin}${location.pathname}${PREFIX}${VERSION}.${data}`,
    "The link itself holds your rules and input; nothing is stored on the server. Whoever opens it sees them, and nothing runs until they press Run.");
}

function described(mode, workspace) {
  const { origin, title } = workspace;
  const texts = (part, wanted) => {
    const own = workspace[part];
    const names = (origin ? [...own.changes.keys()] : own.names).filter((name) => wanted?.includes(name) ?? true);
    return Object.fromEntries(names.map((name) => {
      const [before, text] = [origin && own.original.get(name), own.get(name)];
      return [name, text && before?.length > SHORT_TEXT ? { base: checksum(before), hunks: hunks(before, text) } : text ?? null];
    }));
  };
  const { stored, ...settings } = origin ? workspace.settings.edited : workspace.settings.all;
  const content = { files: texts("files"), inputs: texts("inputs", mode.linkedInputs?.()), settings, binaries: workspace.binaries };
  return { mode: mode.name, title, ...(origin && { origin, base: baseOf(workspace) }), ...content };
}

export const hasLink = () => location.hash.startsWith(PREFIX);

/** Opens the address's link as a workspace of its own, which does not run until it is trusted. False if that failed. */
export async function openLink() {
  try {
    const link = await unpacked(location.hash.slice(PREFIX.length));
    const mode = modeNamed(link.mode);
    if (!mode) throw { message: "it is for a tab that this version of xfer does not have" };
    const { origin } = link;
    if (!origin && mode.name !== "structures") throw DAMAGED;
    if (origin && !(await offersOf(mode)).includes(origin)) throw { message: `it needs ${origin.slice(0, 100)}, which this server does not have` };
    const original = origin ? await mode.load(origin) : {};
    const content = applied(link, new Workspace({}, original));
    const fields = { title: `${link.title.replace(/ \(link\).*/, "").slice(0, 60)} (link)`, origin, isTrusted: false };
    const workspace = await shelf.create(mode, fields, origin ? original : content.snapshot);
    if (origin) applied(link, workspace);
    history.replaceState(null, "", location.pathname + location.search);
    await show(mode, workspace.record.key);
    const differs = origin && link.base !== baseOf(workspace);
    notify("opening", differs && "warning", `This server's ${origin} is not quite the one that the link was made from, so results may differ.`);
    return true;
  } catch (error) {
    notify("opening", "error", `The link cannot be opened: ${problemsOf(error)[0].message}.`);
    return false;
  }
}

async function unpacked(fragment) {
  const [, version, data] = fragment.match(/^(\d+)\.(.*)$/s) ?? [];
  if (!version) throw DAMAGED;
  if (version !== VERSION) throw { message: `it has version ${version.slice(0, 9)}, and this xfer reads version ${VERSION}` };
  if (data.length > MOST.characters) throw { message: `it is too large: a link has up to ${figure(MOST.characters)} characters` };
  let size = 0;
  const counter = new TransformStream({
    transform(chunk, next) {
      if ((size += chunk.length) > MOST.bytes) throw new RangeError();
      next.enqueue(chunk);
    },
  });
  try {
    const packed = new Blob([fromBase64(data.replaceAll("-", "+").replaceAll("_", "/"))]);
    const link = await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip")).pipeThrough(counter)).json();
    if (isWellFormed(link)) return link;
  } catch {} // Any failure here has one of the two causes below.
  throw size > MOST.bytes ? { message: "it is too large: a link holds up to 1 MB of text" } : DAMAGED;
}

function isWellFormed({ mode, title, origin = "", files, inputs, settings, binaries }) {
  const isString = (value) => typeof value === "string";
  const isMap = (map, isValue) => map.constructor !== Array && typeof map === "object" && Object.keys(map).length <= MOST.texts && Object.values(map).every(isValue);
  const isHunk = ([start, removed, added]) => [start, removed].every((each) => Number.isInteger(each) && each >= 0) && added.every(isString);
  const isText = (value) => value === null || isString(value) || (value.hunks.every(isHunk) && value.hunks.every((hunk, at, all) => !at || all[at - 1][0] + all[at - 1][1] <= hunk[0]));
  return [mode, title, origin].every(isString) && isMap(files, isText) && isMap(inputs, isText) && isMap(settings, () => true)
    && isMap(binaries, (value) => isString(value) && fromBase64(value)) && Object.keys(binaries).every(isPath);
}

function applied(link, workspace) {
  for (const part of TEXTS) {
    for (const [name, value] of Object.entries(link[part])) {
      const before = workspace[part].original.get(name);
      if (value?.hunks && (before === undefined || checksum(before) !== value.base)) {
        throw { message: `it holds edits to ${name.slice(0, 100)}, and this server has another version of that file` };
      }
      workspace[part].set(name, value?.hunks ? patched(before, value.hunks) : value);
    }
  }
  for (const [name, value] of Object.entries(link.settings)) if (name !== "stored") workspace.settings.set(name, value);
  for (const [name, base64] of Object.entries(link.binaries)) workspace.put("files", { name, base64, text: null });
  return workspace;
}
