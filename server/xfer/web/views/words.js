// Following words from stage to stage. Where rules saw a sentence as facts, a stage has `words`: the node and the
// position of each word of its output, in written order.

/** The nodes that some facts name. */
export const nodesIn = (facts) => new Set(facts.flatMap((fact) => fact.match(/var\(\d+\)/g) ?? []));

/** The facts that a step of the trace matched or added. */
export const factsOf = (event) =>
  [event?.consumed, event?.kept, event?.added].flat().filter((fact) => typeof fact === "string").map((fact) => fact.replace(/^<1>/, ""));

/** The nodes of the words that rules gave a new position, if that took them past another word. */
export function moved(earlier, later) {
  const was = new Map(earlier.map(({ node, position }, place) => [node, { position, place }]));
  const kept = later.filter(({ node }) => was.has(node));
  const places = kept.map(({ node }) => was.get(node).place);
  const hasPassed = (at) => places.some((other, there) => (there < at ? other > places[at] : other < places[at]));
  return new Set(kept.filter(({ node, position }, at) => position !== was.get(node).position && hasPassed(at)).map(({ node }) => node));
}

/** The nearest stages before and after this one that could be written. */
export function neighbours(stage, stages) {
  const place = stages.indexOf(stage);
  return [stages.slice(0, place).reverse(), stages.slice(place + 1)].map((side) => side.find((each) => !each.error));
}

/**
 * For the words that `read` finds in a stage's output: `past` and `future`, each with the `partner` of a word in that
 * stage and the words that `moved`, and those that the step `touched`. Null unless the stages have `words`.
 */
export function follow(stage, stages, event, words, read) {
  if (!stages.some((each) => each.words)) return null;
  const named = (each, own = read(each.output)) =>
    own.map((word, at) => ({ word, ...(each === stages[0] ? { node: `var(${at + 1})`, position: `${at + 1}` } : each.words[at]) }));
  const own = named(stage, words);
  const among = (nodes) => new Set(own.filter(({ node }) => nodes.has(node)).map(({ word }) => word));
  const [past, future] = neighbours(stage, stages).map((other) => {
    if (!other) return null;
    const theirs = named(other);
    const byNode = new Map(theirs.map(({ node, word }) => [node, word]));
    return { partner: new Map(own.map(({ node, word }) => [word, byNode.get(node)])), moved: among(moved(theirs, own)) };
  });
  return { past, future, touched: among(nodesIn(factsOf(event))) };
}
