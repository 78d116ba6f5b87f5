// The view of packed facts: a sheet for each stage, with search and zoom, under the choice of readings.

import { byId, fill, h } from "../dom.js";
import { drawChoices, keepFocus } from "./choices.js";
import { Folds } from "./folds.js";
import { selectionOf } from "./reading.js";
import { Sheet } from "./sheet.js";
import { plain } from "./terms.js";
import * as text from "./text.js";
import { figure, readings } from "./wording.js";

export const asFacts = true;
export const layout = "columns";
export const style = import.meta.resolve("./matrix.css");

/** A structure with more facts than this opens folded. */
const LARGE = 150;
/** If a search has more hits than this, only the current one is unfolded. */
const MANY_HITS = 40;
const ZOOMS = [0.4, 0.5, 0.65, 0.8, 1, 1.25, 1.5];
/** The pixels of a pane's width that a sheet leaves free. */
const MARGINS = 28;

/** How the sheets are shown. `unfolding` is "fit" or "all" once the user has asked for one. */
const viewOf = ({ memory }) => (memory.matrix ??= { search: "", hit: 0, zoom: 1, unfolding: null, folds: [], sheets: [], shown: [] });
const queryOf = (view) => view.search.trim().toLowerCase();

export function above(state) {
  return drawChoices(selectionOf(state), state, queryOf(viewOf(state)));
}

export function controls(state) {
  if (!state.stages.some((stage) => stage.facts)) return null;
  const view = viewOf(state);
  const change = (changes) => {
    Object.assign(view, changes);
    state.redraw();
  };
  const zoom = (by) => () => change({ zoom: ZOOMS[ZOOMS.indexOf(view.zoom) + by] ?? view.zoom });
  const unfold = (unfolding) => () => {
    view.folds.forEach((each) => each.reset());
    change({ unfolding });
  };
  function oninput({ target, isComposing }) {
    if (!isComposing) change({ search: target.value, hit: 0 });
  }
  function onkeydown({ key, shiftKey, ctrlKey, isComposing }) {
    if (key === "Enter" && !ctrlKey && !isComposing) change({ hit: view.hit + (shiftKey ? -1 : 1) });
    if (key === "Escape") change({ search: "", hit: 0 });
  }
  const title = "A word, attribute or value. Enter goes to the next hit";
  const search = h("input", { name: "matrix-search", placeholder: "Find", ariaLabel: "Find", title, value: view.search, oninput, onkeydown });
  search.addEventListener("compositionend", oninput);
  return h("span.matrix-controls", {},
    h("span.finder", {}, search, h("span", { id: "matrix-hits", role: "status" })),
    h("button", { name: "zoom-out", ariaLabel: "Zoom out", title: "Zoom out", onclick: zoom(-1) }, "−"),
    h("button", { name: "zoom-in", ariaLabel: "Zoom in", title: "Zoom in", onclick: zoom(1) }, "+"),
    h("button", { name: "fit", title: "Unfold as much as fits", onclick: unfold("fit") }, "Fit"),
    h("button", { name: "unfold-all", onclick: unfold("all") }, "Unfold all"));
}

/** A fact is marked if the stage beside has none with the same `identity`. */
export function draw(whole, state) {
  const { event, detail, identity = (fact) => fact } = state;
  const view = viewOf(state);
  const place = state.stages.indexOf(whole);
  view.sheets.length = place;
  if (!whole.facts) return text.draw(whole);
  const selection = selectionOf(state);
  const stage = selection.stages[place];
  const beside = selection.stages[place ? place - 1 : 1].facts;
  const unchanged = beside && new Set(beside.map((each) => identity(each.fact)));
  const isLarge = state.stages.some((each) => each.facts?.length > LARGE);
  const sheet = new Sheet(stage, {
    place,
    detail,
    folds: (view.folds[place] ??= new Folds()),
    isCompact: view.unfolding ? view.unfolding === "fit" : isLarge,
    query: queryOf(view),
    touched: new Set(event && [event.consumed, event.kept, event.added].flat().map((each) => each?.replace?.(/^<1>/, ""))),
    mark: (fact) => (!unchanged || unchanged.has(identity(fact)) ? null : place ? "ins" : "del"),
    contexts: new Map(whole.facts.map((each) => [each.fact, each.context])),
    onPick: (claim, wording) => selection.pick({ stage: place, claim, holds: true, wording }),
  });
  view.sheets[place] = sheet;
  sheet.draw().style.zoom = view.zoom;
  const isApart = stage.complete === false && whole.solutions !== "1";
  return [isApart && h("p.apart.warning", {}, "Picks about another stage do not narrow this one."), sheet.element];
}

function tally({ left }, { solutions }) {
  return h("span.tally", {}, left && left !== solutions && `${figure(left, 7)} of `, readings(solutions, 7));
}

export function drawn(area, state) {
  const view = viewOf(state);
  const sheets = view.sheets.filter(Boolean);
  const where = (test) => sheets.flatMap((sheet) => sheet.rows.filter((row) => test(sheet, row)).map((row) => ({ sheet, row })));
  const hits = where((sheet, row) => sheet.isHit(row));
  const current = hits.at(view.hit % hits.length);
  const touched = where((sheet, row) => sheet.touched.has(row.fact));
  const wanted = [...touched, ...(hits.length > MANY_HITS ? [current] : hits)];

  // What a search or the trace has led to is unfolded once, so that the user can fold it again.
  const shown = [queryOf(view), view.hit, state.event, state.detail, sheets[0]?.stage, view.unfolding];
  const isNew = shown.some((each, at) => each !== view.shown[at]);
  view.shown = shown;
  if (view.zoom === 1) squeeze(sheets.filter((sheet) => !sheet.isCompact).map((sheet) => sheet.element));
  for (const sheet of sheets) {
    const pane = sheet.element.closest(".stage");
    if (selectionOf(state).sides.length) pane.firstChild.append(tally(sheet.stage, state.stages[sheet.place]));
    if (isNew) sheet.folds.reveal([]);
    if (sheet.isCompact) sheet.folds.fit(pane, sheet.stage, state.detail, view.zoom, area.clientWidth, area.clientHeight);
    if (!isNew) continue;
    const own = wanted.filter((each) => each.sheet === sheet);
    sheet.folds.reveal(own.flatMap(({ row }) => sheet.wayTo(row)));
    const first = current?.sheet === sheet ? current : own[0];
    if (first) centre(sheet.elementOf(first.row));
  }
  keepFocus(selectionOf(state));
  current?.sheet.elementOf(current.row)?.classList.add("current");
  if (queryOf(view)) fill(byId("matrix-hits"), hits.length ? `${hits.indexOf(current) + 1} of ${hits.length}` : missing(sheets));
}

/** Sheets that are a little too wide for their panes shrink, all alike. */
function squeeze(elements) {
  const open = elements.filter((each) => each.closest(".stage").open);
  const zoom = Math.min(...open.map((each) => (each.closest(".stage").clientWidth - MARGINS) / each.offsetWidth));
  if (zoom < 1 && zoom > ZOOMS[ZOOMS.indexOf(1) - 1]) for (const each of elements) each.style.zoom = zoom;
}

/** Scrolls the pane alone, and only if the element is out of sight. */
function centre(element) {
  const pane = element.closest(".stage");
  const [own, room] = [element, pane].map((each) => each.getBoundingClientRect());
  if (own.left < room.left || own.right > room.right - 20) pane.scrollLeft += own.left - room.left - room.width / 2;
  if (own.top < room.top + 25 || own.bottom > room.bottom - 20) pane.scrollTop += own.top - room.top - room.height / 2;
}

function missing(sheets) {
  const isHidden = sheets.some(({ stage, query, detail }) =>
    detail !== "all" && stage.facts.some(({ fact }) => plain(fact.replace(/var\(\d+\)/g, "")).toLowerCase().includes(query)));
  return isHidden ? h("span", { title: "Set Show to everything to see it" }, "hidden") : "no hit";
}
