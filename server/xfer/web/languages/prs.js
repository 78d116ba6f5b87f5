import * as view from "../views/matrix.js";

const rules = {
  recognises: (file, start) => /^\s*"\s*PRS/.test(start),
  states: {
    start: [
      { token: "text", regex: /`./ },
      { token: "comment", regex: /"/, next: "comment" },
      { token: "keyword", regex: /\+?[=?*]=>|::|:=|:-|\|-|&&/ },
      { token: "variable", regex: /%[^\s.,;|()[\]{}:`]+/ },
      { token: "support.function", regex: /@[^\s.,;|()]+/ },
      { token: "text", regex: /\w[\w-]*/ },
      { token: "keyword", regex: /[-+*](?=[\w(@%])/ },
    ],
    comment: [{ token: "comment", regex: /"/, next: "start" }, { defaultToken: "comment" }],
  },
};

// Attachments, the old rule syntax, and f-structure files.
const prolog = {
  recognises: (file, start) => /\.(pl|prs)$/.test(file) || /^(fstructure|xfr)\(/m.test(start),
  states: {
    start: [
      { token: "comment", regex: /%.*/ },
      { token: "comment", regex: /\/\*/, next: "comment" },
      { token: "string", regex: /'(?:[^'\\]|\\.)*'/ },
      { token: "keyword", regex: /\+?[=?*]=>|::|:=|:-/ },
      { token: "variable", regex: /\b[A-Z_]\w*/ },
    ],
    comment: [{ token: "comment", regex: /\*\//, next: "start" }, { defaultToken: "comment" }],
  },
};

export default { name: "prs", view, syntaxes: [rules, prolog] };
