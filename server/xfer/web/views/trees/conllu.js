// One sentence of CoNLL-U as words, multiword tokens and arcs.

const items = (cell) => (cell === "_" ? [] : cell.split("|"));
const isRow = (cells) => cells.length === 10 && /^\d+([-.]\d+)?$/.test(cells[0]);

/**
 * `{comments, words, tokens, arcs}`, or null if the text is not CoNLL-U. Empty nodes are among the words.
 * `placed` gives each word its node and position; without it, they are those that rules get for this text.
 */
export function read(text, placed) {
  const lines = text.replace(/^\ufeff/, "").split(/\r\n?|\n/).filter((line) => line.trim());
  const cellsOf = (line) => line.split("\t").map((cell, at) => (at === 1 || at === 2 ? cell : cell.replace(/^ +| +$/g, "")));
  const table = lines.filter((line) => !line.startsWith("#")).map(cellsOf);
  if (!table.every(isRow)) return null;
  let last = table.filter(([id]) => /^\d+$/.test(id)).length;
  const rows = table.map(([id, form, lemma, upos, xpos, feats, head, deprel, deps, misc]) => ({
    id, form, lemma, upos, xpos, head, deprel,
    feats: items(feats), deps: items(deps), misc: items(misc),
    isEmpty: id.includes("."),
    node: `var(${/^\d+$/.test(id) ? id : ++last})`,
    position: id.includes(".") ? `[${id.replace(".", ",")}]` : id,
  }));
  const words = rows.filter((row) => !row.id.includes("-"));
  placed?.forEach((each, at) => Object.assign(words[at] ?? {}, each));
  const byId = new Map(words.map((word, place) => [word.id, Object.assign(word, { place })]));
  const tokens = rows.filter((row) => row.id.includes("-")).map((row) => {
    const [first, end] = row.id.split("-").map((id) => byId.get(id));
    return { ...row, first, last: end, node: placed ? `token of ${first?.node}` : row.node };
  });
  if (byId.size < words.length || tokens.some((token) => !(token.first?.place < token.last?.place))) return null;
  const comments = lines.filter((line) => line.startsWith("#"));
  return { comments, words, tokens, arcs: [...basicArcs(words, byId), ...enhancedArcs(words, byId)] };
}

/** An arc has a `head`, unless it comes from the root or has a `fault` that says why not. */
function arc(word, id, label, byId) {
  const head = byId.get(id);
  const fault = head || id === "0" ? null : id === "_" ? "no head" : `no word ${id}`;
  return { word, head, label, fault, from: head?.node ?? (id === "0" ? "root" : id) };
}

/** A sentence that is only tagged has no arcs, rather than a fault at each word. */
function basicArcs(words, byId) {
  if (words.every((word) => word.head === "_" && word.deprel === "_")) return [];
  const attached = words.filter((word) => !word.isEmpty || word.head !== "_");
  const arcs = new Map(attached.map((word) => [word, arc(word, word.head, word.deprel, byId)]));
  const reachedFrom = new Map();
  for (const start of attached) {
    let word = start;
    for (; word && !reachedFrom.has(word); word = arcs.get(word)?.head) reachedFrom.set(word, start);
    if (reachedFrom.get(word) !== start) continue;
    for (let each = arcs.get(word); !each.fault; each = arcs.get(each.head)) each.fault = "cycle";
  }
  return [...arcs.values()];
}

/** One that `repeats` has the head and the relation of its word's basic arc, or a subtype of that relation. */
function enhancedArcs(words, byId) {
  return words.flatMap((word) => word.deps.map((item) => {
    const [, id, label] = item.match(/^([^:]*):?([^]*)$/);
    const repeats = id === word.head && `${label}:`.startsWith(`${word.deprel}:`);
    return { ...arc(word, id, label, byId), isEnhanced: true, repeats };
  }));
}

/** The words and multiword tokens that make up the sentence's text, each with whether a space follows. */
export function surface({ words, tokens }) {
  const starts = new Map(tokens.map((token) => [token.first, token]));
  const parts = [];
  for (let at = 0; at < words.length; at++) {
    const token = starts.get(words[at]);
    const row = token ?? words[at];
    if (!row.isEmpty) parts.push({ row, words: words.slice(at, (token?.last.place ?? at) + 1), isSpaced: !row.misc.includes("SpaceAfter=No") });
    at = token?.last.place ?? at;
  }
  return parts;
}

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

/** That of most words, so that a foreign name at the start does not decide. */
export function direction(words) {
  const lettered = words.filter((word) => /\p{L}/u.test(word.form));
  return lettered.filter((word) => RIGHT_TO_LEFT.test(word.form)).length * 2 > lettered.length ? "rtl" : "ltr";
}
