import * as view from "../views/analyses.js";

const ana = {
  recognises: (file, start) => file === "<input>" && /^\\a[ \t]/m.test(start),
  states: {
    start: [
      { token: "keyword", regex: /^\\a(?=\s)/, next: "analysis" },
      { token: ["keyword", "string"], regex: /^(\\[fn])(\s.*)/ },
      { token: "keyword", regex: /^\\(?:d|cat|p|u|fd|w|c)(?=\s|$)/ },
      { token: "comment", regex: /^\\.*/ },
      { token: "string", regex: /^\t.*/ },
      { token: "constant", regex: /%(?:\d+%)?/ },
    ],
    analysis: [
      { token: "constant", regex: /%(?:\d+%)?/ },
      { token: ["text", "variable"], regex: /(<\s+)([^\s%]+)/ },
      { token: "text", regex: /$/, next: "start" },
    ],
  },
};

const MARKERS = "ca|[mc]?cl|[ma]p|pat|(?:am|rej)(?:un)?|(?:non)?unanimous|ru|sr|(?:end)?ruleset|ruleso(?:ff|n)|\\.\\.\\.";
const LISTS = "(?:sent|b)?punc|tagchar";

// A field that SenTrans does not know, such as \id, is a comment up to the next field.
const fields = [
  { token: ["keyword", "string"], regex: `^(\\\\(?:${LISTS}))(\\s[^|]*)`, next: "start" },
  { token: "keyword", regex: `^\\\\(?:${MARKERS})(?=\\s|$)`, next: "start" },
  { token: "comment", regex: /^\\.*/, next: "skipped" },
];

const rules = {
  recognises: (file, start) =>
    file !== "<input>" && !/^\s*"\s*PRS/.test(start) && new RegExp(`^\\\\(?:${MARKERS}|${LISTS}|id)\\s`, "m").test(start),
  states: {
    start: [
      ...fields,
      { token: "comment", regex: /\|.*/ },
      { token: "keyword.operator", regex: /(?:-?>|&?\/|~?_|##?|\.\.\.)(?=\s|$)|[~()[\]{}=]/ },
      { token: "variable", regex: /-[^\s()^]+|[^\s()^]+-(?=[\s)^]|$)/ },
      { token: "constant", regex: /\^[^\s)]+/ },
      { token: "text", regex: /[^\s()[\]{}=^]+/ },
    ],
    skipped: [...fields, { defaultToken: "comment" }],
  },
};

export default { name: "sentrans", view, syntaxes: [ana, rules] };
