// The Search tab: a pattern, a corpus, and the matches of the one in the other.

import { count, fill, h, linkStyle, onEnter, refill } from "../../dom.js";
import { ask } from "../../server.js";
import { download, latest, problemsOf, report, run, say } from "../../shell.js";
import { style as treeStyle } from "../../views/trees/tree.js";
import * as corpus from "./corpus.js";
import { load, offers, samplesFor } from "./examples.js";
import { drawGroups } from "./groups.js";
import { drawMatch } from "./matches.js";
import { many, spelt } from "./numbers.js";

const PAGE = 100;
const PATTERN = "<pattern>";

let workspace;
/** The last request that was answered, and its reply. */
let shown;

const pattern = h("textarea", {
  id: "search-pattern",
  rows: 2,
  spellcheck: false,
  placeholder: "The left side of a PRS rule, such as dep(%Verb, obj, %Object). Enter searches.",
  oninput() {
    workspace.settings.set("pattern", pattern.value);
    edited();
  },
  onkeydown: onEnter(run),
});
const samples = h("div", { id: "search-samples", role: "group", ariaLabel: "Patterns to try" });
const faults = h("ul", { id: "search-faults", ariaLabel: "Problems of the pattern", ariaLive: "polite" });
const summary = h("div.bar.dims", { id: "search-summary" });
const notice = h("div.notice.warning", { id: "search-notice", role: "status", hidden: true });
const groups = h("div.dims", { id: "search-groups", role: "group", ariaLabel: "Groups" });
const matches = h("div.dims", { id: "search-matches", role: "group", ariaLabel: "Matches" });
const findings = h("section", { id: "search-findings", ariaLabel: "Search" },
  h("div", { id: "search-query" }, h("label", { htmlFor: pattern.id }, "Pattern"), pattern, samples, faults),
  summary, notice, h("div", { id: "search-lists" }, groups, matches));

/** A setting that is a list of texts, whatever a link has put there. */
function listed(name) {
  const value = workspace.settings.get(name);
  return Array.isArray(value) ? value.map((each) => (each === null ? null : String(each))) : [];
}

function edited() {
  latest();
  findings.classList.add("stale");
  say("Edited: press Run");
}

function clear(...message) {
  shown = undefined;
  for (const part of [summary, groups, faults]) fill(part);
  notice.hidden = true;
  findings.classList.remove("stale");
  fill(matches, message.length > 0 && h("p.quiet", {}, message));
}

function search() {
  const is_folder = workspace.settings.get("folder") === true;
  const request = { pattern: pattern.value, files: workspace.inputs.all, is_folder, by: listed("by").filter(Boolean) };
  const lack = !Object.values(request.files).some((text) => text.trim()) ? "Open a corpus, or paste one on the left."
    : !request.pattern.trim() && "Type a pattern, and press Enter.";
  if (!lack) return submit({ ...request, only: null, most: PAGE });
  latest();
  report("");
  return clear(lack);
}

async function submit(request) {
  const isLatest = latest();
  say("Searching…");
  try {
    const [reply] = await Promise.all([ask("search", request), linkStyle(treeStyle)]);
    if (!isLatest()) return;
    const kept = shown && request.most > shown.request.most ? shown.reply.matches.length : 0;
    shown = { request: { ...request, by: reply.by, only: reply.only }, reply };
    workspace.settings.set("by", reply.by);
    const hasErrors = reply.diagnostics.some((each) => each.severity === "error");
    tell(reply.is_complete ? `Searched ${many(reply.sentences, "sentence")}${hasErrors ? ", with errors" : ""}` : "Out of time", reply.diagnostics);
    findings.classList.remove("stale");
    draw(kept);
  } catch (error) {
    if (!isLatest()) return;
    findings.classList.add("stale");
    tell("Failed", problemsOf(error));
  }
}

/** What is about a place in the pattern stands under it. The rest is in the list of problems. */
function tell(status, diagnostics) {
  const isOwn = (each) => each.file === PATTERN && each.excerpt;
  report(status, diagnostics.filter((each) => !isOwn(each)).map((each) => (each.file === PATTERN ? { ...each, file: null, line: null } : each)));
  fill(faults, diagnostics.filter(isOwn).map((each) =>
    h(`li.${each.severity}`, {}, h("pre", {}, each.excerpt), `${each.severity}: ${each.message}`)));
}

/** Asks again about what is shown, or about what the page now holds if that has been edited. */
function refine(fields) {
  if (fields.by) workspace.settings.set("by", fields.by);
  return findings.classList.contains("stale") ? run() : submit({ ...shown.request, most: PAGE, ...fields });
}

/** The first `kept` matches are drawn already, and stay as they are. */
function draw(kept) {
  const { request, reply } = shown;
  const toggle = (name) => h("button.search-variable", {
    name,
    ariaPressed: String(reply.by.includes(name)),
    onclick: () => refine({ by: reply.by.includes(name) ? reply.by.filter((each) => each !== name) : [...reply.by, name], only: null }),
  }, name);
  refill(summary,
    h("h2", { id: "search-total" }, !reply.is_complete && "At least ", many(reply.total, "match", "matches")),
    h("span.quiet.grow", {}, reply.is_complete && `in ${spelt(reply.sentences_with_matches)} of ${many(reply.sentences, "sentence")}`),
    reply.variables.length > 0 && h("span", { role: "group", ariaLabel: "Group by" }, "Group by ", reply.variables.map(toggle)),
    h("button", { name: "download", disabled: !reply.selected, onclick: save }, "Download JSON"));
  warn(!reply.is_complete && `The search stopped at this server's limit of ${count(reply.limits.seconds, "second")}, so these are only the first matches.`);
  refill(groups, drawGroups(reply, (only) => refine({ only })));
  drawSamples(Object.values(reply.formats));

  const rows = reply.matches.slice(kept).map((match) => drawMatch(match, shown));
  const most = Math.min(Math.max(4 * request.most, PAGE), reply.limits.matches);
  const rest = h("p.quiet.search-rest", {},
    reply.selected > reply.listed && `These are the first ${spelt(reply.listed)} of ${spelt(reply.selected)}. `,
    reply.selected > reply.listed && (most > request.most
      ? h("button", { onclick: () => refine({ most }) }, "Show more")
      : "The page lists no more than that; xfer grep lists them all."),
    !reply.total && reply.is_complete && "Nothing matches this pattern.");
  if (kept) {
    matches.lastChild.replaceWith(...rows, rest);
    rows[0]?.querySelector("summary").focus();
  } else fill(matches, rows, rest).scrollTo(0, 0);
}

function warn(message) {
  fill(notice, message && `${message} On the command line, xfer grep has no such limit.`).hidden = !message;
}

function drawSamples(formats = []) {
  const offered = samplesFor(formats);
  const take = ([, text, by]) => {
    workspace.settings.set("pattern", (pattern.value = text));
    workspace.settings.set("by", by);
    run();
  };
  refill(samples, offered.length > 0 && "Try: ", offered.map((each) => h("button.place", { name: each[0], title: each[1], onclick: () => take(each) }, each[0])));
}

async function save() {
  if (findings.classList.contains("stale")) await run();
  if (findings.classList.contains("stale") || !shown) return;
  try {
    const reply = await ask("search", { ...shown.request, as_file: true });
    download("matches.json", reply.file);
    if (!reply.is_complete) warn(`The search stopped at this server's limit of ${count(reply.limits.seconds, "second")}, so the file has only the first matches.`);
    else if (reply.listed < reply.selected) warn(`The file has the first ${spelt(reply.listed)} of ${spelt(reply.selected)} matches, which is the most that the page downloads.`);
  } catch (error) {
    tell("Failed", problemsOf(error));
  }
}

export default {
  name: "search",
  title: "Search",
  picker: "Corpus",
  hasRules: false,
  results: h("div", { id: "search" }, corpus.pane, findings),
  offers,
  load,
  open(opened, { runs }) {
    workspace = opened;
    pattern.value = String(workspace.settings.get("pattern") ?? "");
    corpus.show(workspace, edited);
    drawSamples();
    clear();
    if (runs) search();
  },
  run: search,
  takeInputs: corpus.take,
};
