// The elements of the Structures tab.

import { h } from "../../dom.js";

const option = (value, label) => h("option", { value, selected: value === "features" }, label);

export const bar = h("label", {}, "Case ", h("select", { id: "case" }));

export const tools = h("button", { id: "why", title: "Ask about the rule at the cursor (Alt+W)" }, "Why?");

export const below = [
  h("div.bar", {},
    h("h2", {}, "Input"),
    h("label", {}, "Options ", h("input", { id: "options", size: 9, placeholder: "no_select=1" })),
    h("label.wide", {}, "Chain ", h("input", { id: "chain", title: "The files to run, in order, with commas between" })),
    h("button", { id: "open-inputs", title: "Open files as more cases" }, "Open…")),
  h("div", { id: "input-editor" }),
];

export const results = h("div", { id: "structures" },
  h("div.bar", {},
    h("h2", {}, "Result"),
    h("span.grow.key", {}, h("del", {}, "taken"), " ", h("ins", {}, "new")),
    h("span.slot", { id: "view-controls" }),
    h("label", { id: "detail-label" }, "Show ",
      h("select", { id: "detail" }, option("preds", "PREDs only"), option("features", "features"), option("all", "everything"))),
    h("label", {}, h("input", { id: "show-text", type: "checkbox" }), " As text"),
    h("button", { id: "curl" }, "Copy as curl")),
  h("div", { id: "sentences" }),
  h("div.dims", { id: "above-stages" }),
  h("div.dims", { id: "stages" }),
  h("div", { id: "inspector" },
    h("section", { ariaLabel: "Trace" },
      h("div.bar", {},
        h("h2", {}, "Trace"),
        h("button", { id: "previous" }, "Previous"),
        h("button", { id: "next" }, "Next"),
        h("span", { id: "position" })),
      h("div.dims", { id: "event", ariaLive: "polite" })),
    h("section", { ariaLabel: "Why and why not" },
      h("div.bar", {},
        h("h2", {}, "Why, and why not"),
        h("label", {}, "Rule ", h("input", { id: "rule-number", type: "number", min: 1 }))),
      h("div.dims", { id: "answers", ariaLive: "polite" }),
      h("div.dims", { id: "rule-list", role: "group", ariaLabel: "Rules by number" }))));
