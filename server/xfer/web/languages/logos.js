import * as view from "../views/sworks.js";

const words = {
  recognises: (file, start) => file === "<input>" && /^\s*bos(?:[ \t]+-?\d+){4}/i.test(start),
  states: {
    start: [
      { token: "keyword", regex: /^\s*bos(?=\s)/ },
      { token: ["variable", "comment", "constant.numeric"], regex: /^(\s*\S+)(\s+\S+\s+\S+)(\s+\d+)/ },
    ],
  },
};

// A switch is a number from -11 to -68, whether or not its line has spaces.
const rules = {
  recognises: (file, start) =>
    /\.(?:logos|sprules|table[345]0)$/i.test(file) || /^\s*(?:stage\s+(?:res|tran|semtab)|superform\s+\w+\s+\d)/im.test(start),
  states: {
    start: [
      { token: "comment", regex: /(?:^|\s)#(?!\d).*/ },
      { token: "keyword", regex: "^\\s*(?:stage|include|superform|lookup|adjust)\\b", caseInsensitive: true },
      { token: "support.function", regex: "^\\s*(?:(?:main |mini )?[345]0 table\\b|\\*\\s*[345]\\d\\s+\\d).*", caseInsensitive: true },
      { token: "comment", regex: /^\s*\/?\*.*/ },
      { token: "string", regex: /^\s*\d\d?\s+(?![-\d\s(]|A\d\d).*/ },
      { token: "variable", regex: /A\d\d|-8\d/ },
      { token: "keyword.operator", regex: /-(?:1[1-9]|[2-5]\d|6[0-8])/ },
      { token: "constant.numeric", regex: /999(?=\s*(?:#|$))/ },
    ],
  },
};

export default { name: "logos", view, syntaxes: [words, rules] };
