// Reads a stage back from what the page shows: its texts, their nesting, and where the arcs land.

/** The lines of CoNLL-U. All columns must be shown. */
const tree = (stage) => {
  const texts = (element, kind) => [...element.querySelectorAll(`:scope > .${kind}`)].map((each) => each.innerText);
  const cell = (element, kind) => texts(element, kind).join("|") || "_";
  const boxes = [...stage.querySelectorAll(".tree-word")].map((element) => ({
    element, box: element.getBoundingClientRect(), id: element.querySelector(".id").innerText, deps: [],
  }));
  const sign = stage.querySelector(".tree-pane").dir === "rtl" ? -1 : 1;
  boxes.sort((one, other) => sign * (one.box.x - other.box.x));
  const under = (x) => boxes.find(({ box }) => box.left <= x && x <= box.right);
  for (const arc of stage.querySelectorAll(".tree-arc")) {
    const { left, right, top, width } = arc.getBoundingClientRect();
    const label = arc.querySelector(".relation")?.innerText ?? "_";
    const pointsLeft = parseFloat(getComputedStyle(arc, "::after").left) < 0;
    const isStub = getComputedStyle(arc).borderLeftStyle === "none";
    const [word, from] = (isStub ? [left + width / 2] : pointsLeft ? [left, right] : [right, left]).map(under);
    const head = from?.id ?? (arc.innerText.includes("↺") ? word.id : arc.innerText.includes("no head") ? "_" : "0");
    if (top > word.box.top) word.deps.push(`${head}:${label}`);
    else word.dep = [head, label];
  }
  const columns = (element) => ["form", "lemma", "upos", "xpos", "feats"].map((kind) => cell(element, kind));
  const tokens = [...stage.querySelectorAll(".tree-token")].map((element) => {
    const { left, right } = element.getBoundingClientRect();
    return { element, words: boxes.filter(({ box }) => left < box.x + box.width / 2 && box.x + box.width / 2 < right) };
  });
  const rows = boxes.flatMap((word) => [
    ...tokens.filter(({ words }) => words[0] === word).map(({ element, words }) =>
      [`${word.id}-${words.at(-1).id}`, ...columns(element), "_", "_", "_", cell(element, "misc")]),
    [word.id, ...columns(word.element), ...(word.dep ?? ["_", "_"]), word.deps.sort().join("|") || "_", cell(word.element, "misc")],
  ]);
  return [...texts(stage.querySelector(".tree"), "tree-comment"), ...rows.map((row) => row.join("\t"))];
};

/** Apertium's stream, without spaces between the units and without escapes. */
const stream = (stage) => {
  const part = (each) => (each.matches(".tag") ? `<${each.innerText}>` : each.innerText);
  const item = (each) => {
    if (each.matches(".blank")) return each.innerText;
    const sides = [...each.querySelectorAll(":scope > .analysis")].map((side) => [...side.children].map(part).join(""));
    const inner = each.querySelector(".stream");
    return `^${sides.join("/")}${inner ? `{${all(inner)}}` : ""}$`;
  };
  const all = (stream) => [...stream.children].map(item).join("");
  return all(stage.querySelector(".stream"));
};

/** Each word's form, and the morphemes of each of its readings. */
const analyses = (stage) => [...stage.querySelectorAll(".word")].map((word) => [
  word.querySelector(".form").firstChild?.data ?? "",
  [...word.querySelectorAll(".analysis")].map((reading) => [...reading.children].map((each) => each.innerText)),
]);

/** For each pass: the word, three codes and phrase of each swork. For the final OPADR: the words. */
const sworks = (stage) => Object.fromEntries([...stage.querySelectorAll(".stream")].map((part) => [
  part.firstChild.innerText,
  [...part.querySelectorAll(".word")].map((word) => [...word.querySelectorAll(".form, .tag, .note")].map((each) => each.innerText)),
]));

/** Each fact, without backquotes, and the share of the readings that it is labelled with, if any. */
const matrices = (stage) => [...stage.querySelectorAll(".said")].map((said) => {
  const named = (element) => `var(${element.querySelector(".index").innerText})`;
  const shown = (element) => (element.querySelector(".index") ? named(element) : element.innerText);
  const home = said.parentElement.matches(".attribute") && said.parentElement.nextSibling.firstChild;
  const line = home || said.closest(".value");
  const share = (said.previousSibling?.matches?.(".share") ? said.previousSibling : line.querySelector(":scope > .share"))?.innerText;
  if (line.matches(".fact")) return [said.innerText, share];
  const [owner, inner] = [named(line.closest(".node")), line.querySelector(":scope > .node")];
  const value = inner ? named(inner) : shown(said);
  if (line.parentElement.matches(".set")) return [`in_set(${value},${owner})`, share];
  const pred = said.closest(".pred");
  if (pred && pred.querySelector(".said") !== said) {
    const before = [...pred.childNodes].slice(0, [...pred.childNodes].indexOf(said)).map((each) => each.data ?? "").join("");
    const isArgument = before.includes("⟨") && !before.includes("⟩");
    const slot = before.split(/[⟨⟩]/).at(-1).split(",").length;
    return [`${isArgument ? "arg" : "nonarg"}(${owner},${slot},${value})`, share];
  }
  const [name, ...middle] = line.parentElement.previousSibling.innerText.split(" ");
  return [`${name}(${[owner, ...middle, value]})`, share];
});
