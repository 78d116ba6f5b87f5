// Where arcs go on one side of a row of words. The browser's grid does the rest, so nothing is measured.

/**
 * Gives each arc `{arc, start, end, level, offsets}`. `start` and `end` are the places of its words, in order; they are
 * the same for a stub, which has no head or is its own. An arc is higher than each shorter one that it spans or
 * crosses. `offsets` say how many steps from the middle of each word it lands, so that arcs which share a word stay apart.
 */
export function arrange(arcs, size) {
  const placed = arcs.map((arc) => {
    const ends = [arc.word.place, (arc.head ?? arc.word).place];
    return { arc, start: Math.min(...ends), end: Math.max(...ends), offsets: [0, 0] };
  });
  const length = ({ start, end }) => end - start || size;
  // The highest level so far over each word, and over the gap that follows it.
  const heights = new Array(2 * size).fill(0);
  for (const each of placed.sort((one, other) => length(one) - length(other))) {
    const isStub = each.start === each.end;
    const [from, to] = isStub ? [Math.max(0, 2 * each.start - 1), 2 * each.start + 2] : [2 * each.start + 1, 2 * each.end];
    each.level = 1 + heights.slice(from, to).reduce((one, other) => Math.max(one, other));
    if (isStub) heights[2 * each.start] = each.level;
    else heights.fill(each.level, from, to);
  }
  // At a word, from its start: arcs from earlier words, rising; stubs; arcs to later words, falling.
  const legs = Array.from({ length: size }, () => []);
  for (const each of placed) {
    if (each.start < each.end) legs[each.end].push({ each, side: 1, order: -1 / each.level });
    legs[each.start].push({ each, side: 0, order: each.start < each.end ? 1 / each.level : 0 });
  }
  for (const own of legs) {
    own.sort((one, other) => one.order - other.order).forEach(({ each, side }, at) => (each.offsets[side] = at - (own.length - 1) / 2));
  }
  return { placed, legs: legs.map((own) => own.length) };
}
