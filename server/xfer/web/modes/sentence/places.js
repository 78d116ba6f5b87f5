// Links from a rule to its line in the editor.

import { h } from "../../dom.js";
import { current, showLine } from "../../shell.js";

/** Where the user wrote a rule: for one from a template, that is the call. */
export const placeOf = (rule) => rule.call ?? rule;

export function goTo(place) {
  const editor = showLine(place);
  editor?.ace.scrollToLine(Math.max(place.line - 3, 0), false, false);
  return editor;
}

/** A button, or plain text if the editor does not have the file. */
export function drawLink(place, label) {
  const title = `${place.file}:${place.line}`;
  if (!current.workspace.files.has(place.file)) return h("strong", { title }, label);
  return h("button.place", { name: `${label} ${title}`, title, onclick: () => goTo(place)?.ace.focus() }, label);
}

export function drawRule(rule) {
  const { file, line } = placeOf(rule);
  return h("div.rule", {},
    drawLink(placeOf(rule), `Rule ${rule.rule}`), " ", rule.comment && h("span.comment", {}, rule.comment), " ",
    h("div.where", {}, `${file}:${line}`, rule.call && [" ", h("code", {}, rule.call.text), " ", drawLink(rule, "template")]));
}
