// What a format's writer adds to the facts that are drawn, and what it leaves out.

import { h } from "../dom.js";

/** Like the matrices, this shows a `lex_id` only along with everything else. */
export function drawWriting({ writing }, { format, detail }) {
  return [["adds", writing?.adds], ["leaves out", writing?.drops]].map(([verb, facts = []]) => {
    const shown = facts.filter((fact) => detail === "all" || !fact.startsWith("lex_id("));
    return shown.length > 0 && h("p.writing.warning", {}, `Writing this as ${format} ${verb} `, shown.map((fact) => [h("code", {}, fact), " "]));
  });
}
