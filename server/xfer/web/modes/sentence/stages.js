// Every stage of a translation, folded to a line each.

import { count, fill, h } from "../../dom.js";
import { drawOutput, gist } from "./changes.js";
import { drawLink, placeOf } from "./places.js";

/** `known` describes the pipeline's stages, and `unfolded` is the set of those that are open. */
export function drawStages({ stages, trace, source }, known, { unfolded, isRaw }) {
  return stages.map(({ name, output }, at) => {
    const before = stages[at - 1]?.output ?? source;
    const isStream = (known.find((each) => each.name === name)?.writes ?? "apertium") === "apertium";
    const applied = trace.filter((each) => each.stage === name && each.outcome === "applied");
    const rules = [...new Map(applied.map((each) => [each.rule, each])).values()];
    const body = h("div.body");
    const drawBody = () => fill(body, drawOutput(output, before, { isStream: isStream && !isRaw }),
      rules.length > 0 && h("ul.fired", {}, rules.map((each) => h("li", {}, drawLink(placeOf(each), `Rule ${each.rule}`), " ", each.comment))));
    const ontoggle = ({ target }) => {
      unfolded[target.open ? "add" : "delete"](name);
      if (target.open && !body.hasChildNodes()) drawBody();
    };
    if (unfolded.has(name)) drawBody();
    const isIdle = output === before;
    return h(`details.${isIdle ? "idle" : ""}`, { open: unfolded.has(name), ontoggle, ariaLabel: name },
      h("summary", {}, h("b", {}, name), h("span.gist", {}, isIdle ? "no change" : isStream ? gist(output) : output),
        rules.length > 0 && h("span.quiet", {}, count(rules.length, "rule"))),
      body);
  });
}
