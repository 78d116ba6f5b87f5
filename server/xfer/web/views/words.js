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
