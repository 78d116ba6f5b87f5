// Choices and contexts, with each alternative as a button that picks it.

import { count, h } from "../dom.js";
import { Reading } from "./reading.js";
import { split } from "./terms.js";

const readings = new WeakMap();

/** A stage shares its reading with a later one that has all of its choices, so one click picks in both. */
export function readingOf(stage, stages) {
  const later = stages[stages.indexOf(stage) + 1];
  const theirs = new Set(later?.choices?.map((each) => JSON.stringify(each)));
  if (later?.facts && stage.choices.every((each) => theirs.has(JSON.stringify(each)))) return readingOf(later, stages);
  if (!readings.has(stage)) readings.set(stage, new Reading(stage.choices));
  return readings.get(stage);
}

function alternative(name, reading, redraw, properties) {
  const colour = reading.choiceOf.get(name).alternatives.indexOf(name) % 4;
  const onclick = () => {
    reading.toggle(name);
    redraw();
  };
  const ariaPressed = String(reading.holds(name) === true);
  return h(`button.alternative.colour-${colour}`, { onclick, ariaPressed, ...properties }, name);
}

export function drawContext(context, reading, redraw, isInner = false) {
  // The keyboard reaches each alternative once, in the list of choices.
  if (reading.choiceOf.has(context)) return alternative(context, reading, redraw, { tabIndex: -1 });
  const { name, args } = split(context);
  const parts = args.map((each) => drawContext(each, reading, redraw, true));
  if (name === "not") return ["¬", parts];
  if (!args.length) return name;
  return [isInner && "(", parts.map((part, at) => [at > 0 && (name === "or" ? "∨" : "∧"), part]), isInner && ")"];
}

export function drawChoices(stage, place, reading, redraw) {
  if (!stage.choices.length && stage.solutions === "1") return null;
  const choices = stage.choices.map(({ alternatives, context }) =>
    h(
      `span.choice.${reading.holds(context) === false ? "closed" : ""}`,
      {},
      alternatives.map((name) => alternative(name, reading, redraw, { name: `${place} ${name}` })),
      context !== "1" && [" in ", drawContext(context, reading, redraw)],
    ),
  );
  const onclick = () => {
    reading.clear();
    redraw();
  };
  return h(
    "div.choices",
    { role: "group", ariaLabel: "Choices" },
    h("button", { onclick, name: `${place} all`, ariaPressed: String(reading.isPacked) }, count(stage.solutions, "reading")),
    choices,
    stage.nogood && reading.holds(stage.nogood) === true && h("strong.error", {}, "The rules removed this reading."),
  );
}
