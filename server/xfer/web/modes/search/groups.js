// The groups of a search, most frequent first. A click on one lists only its matches.

import { h } from "../../dom.js";
import { many, spelt } from "./numbers.js";

export function drawGroups({ by, groups, group_count: all, only, total }, choose) {
  if (!by.length || !total) return [];
  const row = (values, number, label) => {
    const name = JSON.stringify(values);
    const isChosen = name === JSON.stringify(only);
    const button = h("button", { name, ariaPressed: String(isChosen), onclick: () => choose(isChosen ? null : values) },
      h("span.search-value", {}, label), " ", h("span.search-count", {}, spelt(number)));
    if (values) button.style.setProperty("--share", `${(100 * number) / groups[0][1]}%`);
    return button;
  };
  const label = (values) => values.map((value, at) => [at > 0 && " · ", value === null ? h("i", {}, "no value") : h("bdi", {}, value)]);
  return [
    row(null, total, h("b", {}, `All ${many(all, "group")}`)),
    groups.map(([values, number]) => row(values, number, label(values))),
    all > groups.length && h("p.quiet", {}, `These are the ${groups.length} most frequent groups. xfer grep --by lists them all.`),
  ];
}
