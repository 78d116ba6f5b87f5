import * as matrix from "../views/matrix.js";

// Each stage numbers its nodes anew, so only features and atoms tell what changed.
const identity = (fact) => fact.replace(/var\(\d+\)/g, "var");
const view = { ...matrix, draw: (stage, state) => matrix.draw(stage, { ...state, identity }) };

const NAME = '[^\\s\\[\\]();"<>]';
const KEYWORDS =
  "on|in|end|rewrite|with|by|if|then|else|endif|switch|case|default|endswitch|" +
  "is|not|has|and|or|add|to|delete|from|set|unset|fail|return";

const brackets = [
  { token: "comment", regex: /;.*/ },
  { token: "variable", regex: `[?!@]${NAME}+` },
  { token: "constant", regex: `[:$]${NAME}+` },
  { token: ["text", "support.function"], regex: `(\\[\\s*)((?![?!@])${NAME}+)` },
];
const symbol = { token: "text", regex: `${NAME}+` };

const structures = {
  recognises: (file, start) => file === "<input>" && /^(?:\s|;.*\n)*(?:\(\s*TRANSOUT\b|(?:![^\s[]+\s*)?\[\s*\[[^\s[\]:<]+[\s[])/i.test(start),
  states: { start: [...brackets, { token: "string", regex: /"(?:[^"\\[]|\\.)*"/ }, symbol] },
};

// A rule's body is a Lisp string, which is highlighted as code.
const rules = {
  recognises: (file, start) => /\.rws$/.test(file) || /^\s*\((?:rws::?)?def(?:rwschema2|fstype)\b/im.test(start),
  states: {
    start: [
      { token: "keyword", regex: "(?:rws::?)?def(?:rwschema2|fstype)\\b", caseInsensitive: true },
      { token: "keyword.operator", regex: "(?:in|out)=|[-=]{1,2}>|=[=?!]?" },
      ...brackets,
      { token: "string", regex: /<[^<>]*>/ },
      { token: "keyword", regex: `(?:${KEYWORDS})(?=[\\s"]|$)` },
      symbol,
    ],
  },
};

export default { name: "rws", view, syntaxes: [structures, rules] };
