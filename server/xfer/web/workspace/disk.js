// Files between the user's disk and the page. Only the server turns bytes into text.

import { h } from "../dom.js";
import { ask } from "../server.js";
import { fromBase64, toBase64, utf8 } from "./bytes.js";

const MOST = { files: 2000, megabytes: 200 };

/** Asks for files. Gives them in base64 by name. Of a folder, it also gives the name and how many hidden files it has. */
export async function pick({ isFolder = false } = {}) {
  const all = await new Promise((resolve) => {
    const end = () => {
      chooser.remove();
      resolve([...chooser.files]);
    };
    const chooser = h("input", { type: "file", multiple: true, webkitdirectory: isFolder, hidden: true, onchange: end, oncancel: end });
    document.body.append(chooser);
    chooser.click();
  });
  const nameOf = (file) => (isFolder ? file.webkitRelativePath.replace(/^[^/]*\//, "") : file.name);
  const files = all.filter((file) => !isFolder || !/(^|\/)\./.test(nameOf(file)));
  const megabytes = Math.ceil(files.reduce((sum, file) => sum + file.size, 0) / 2 ** 20);
  if (files.length > MOST.files || megabytes > MOST.megabytes) {
    throw { message: `these are ${files.length} files of ${megabytes} MB; the page opens up to ${MOST.files} files and ${MOST.megabytes} MB at once` };
  }
  if (all.length && !files.length) throw { message: "this folder has only hidden files" };
  const content = async (file) => toBase64(new Uint8Array(await file.arrayBuffer()));
  const base64 = Object.fromEntries(await Promise.all(files.map(async (file) => [nameOf(file), await content(file)])));
  return { base64, folder: isFolder && all[0]?.webkitRelativePath.split("/")[0], hidden: all.length - files.length };
}

/** The reply of `/playground/open`, with each file's bytes. With a `role`, the server does not choose one. */
export async function decoded({ base64 }, role) {
  if (!Object.keys(base64).length) return { files: [], chain: [] };
  const reply = await ask("open", { base64, role });
  return { ...reply, files: reply.files.map(({ is_plain, ...file }) => ({ ...file, isPlain: is_plain, base64: base64[file.name] })) };
}

export function download(name, content) {
  const href = URL.createObjectURL(content instanceof Blob ? content : new Blob([content], { type: "application/octet-stream" }));
  h("a", { href, download: name.split("/").at(-1) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * The bytes of a text that was opened from `source`: the same if it is unedited, and otherwise with the same line
 * ends, byte-order mark and encoding. `lost` is that encoding if the page cannot write the text in it.
 */
export function encoded(text, source) {
  if (!source || source.text === null) return { bytes: inUtf8(text) };
  const original = fromBase64(source.base64);
  if (text === source.text) return { bytes: original };
  const before = readAs(source.encoding, original) ?? readAs("latin1", original);
  const written = (before.startsWith("\ufeff") ? "\ufeff" : "") + text.replaceAll("\n", before.match(/\r\n?|\n/)?.[0] ?? "\n");
  if (source.encoding === "utf-8") return { bytes: utf8(written) };
  const bytes = inEncoding(written, source.encoding);
  return bytes ? { bytes } : { bytes: inUtf8(written), lost: source.encoding };
}

/** A byte-order mark overrules an XML declaration that names another encoding. */
const inUtf8 = (text) => utf8(/^<\?xml\s[^>]*encoding\s*=\s*["'](?!utf-8["'])/i.test(text) ? `\ufeff${text}` : text);

function readAs(encoding, bytes) {
  try {
    return new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  } catch {
    return null;
  }
}

/** Browsers write only UTF-8. This writes UTF-16, and the characters that have a single byte in any other encoding. */
function inEncoding(text, encoding) {
  const units = text.split("").map((character) => character.charCodeAt(0));
  if (encoding === "utf-16le") return Uint8Array.from(units.flatMap((unit) => [unit & 255, unit >> 8]));
  if (encoding === "utf-16be") return Uint8Array.from(units.flatMap((unit) => [unit >> 8, unit & 255]));
  const byteOf = new Map(Array.from({ length: 256 }, (_, byte) => [readAs(encoding, Uint8Array.of(byte))?.charCodeAt(0), byte]));
  byteOf.delete(0xfffd);
  return units.every((unit) => byteOf.has(unit)) ? Uint8Array.from(units, (unit) => byteOf.get(unit)) : null;
}
