// What a sentence has that the stage before it, or the stage after it, does not.

import { moved } from "../words.js";

export const COLUMNS = ["form", "lemma", "upos", "xpos", "feats", "misc"];

/** A claim is a list of texts that does not depend on how the words are numbered. */
export const claims = {
  word: (word) => [word.node],
  cell: (row, column, value) => [row.first ? `token of ${row.first.node}` : row.node, column, value],
  head: (arc) => (arc.isEnhanced ? claims.label(arc) : [arc.word.node, "head", arc.from]),
  label: (arc) => [arc.word.node, arc.isEnhanced ? "edep" : "dep", arc.from, arc.label],
  comment: (line) => [line],
};

function allClaims({ comments, words, tokens, arcs }) {
  const cells = (row) => COLUMNS.flatMap((column) => [row[column]].flat().map((value) => claims.cell(row, column, value)));
  const all = [words.map(claims.word), [...words, ...tokens].flatMap(cells), arcs.map(claims.head), arcs.map(claims.label), comments.map(claims.comment)];
  return new Set(all.flat().map((claim) => claim.join("\t")));
}

/** Either neighbour may be missing. `of(claim)` is `{isNew, isTaken}`. */
export function compare(sentence, earlier, later) {
  const [before, after] = [earlier, later].map((each) => each && allClaims(each));
  const lacks = (other, claim) => Boolean(other) && !other.has(claim.join("\t"));
  return {
    of: (claim) => ({ isNew: lacks(before, claim), isTaken: lacks(after, claim) }),
    moved: earlier ? moved(earlier.words, sentence.words) : new Set(),
  };
}
