import * as view from "../views/stream.js";

const xml = {
  recognises: (file, start) => /^\s*<(\?xml|!--|transfer|interchunk|postchunk|dictionary)/.test(start),
  states: {
    start: [
      { token: "comment", regex: /<!--/, next: "comment" },
      { token: "keyword", regex: /<[/?]?[\w-]+|[/?]?>/ },
      { token: "string", regex: /"[^"]*"/ },
      { token: "variable", regex: /[\w-]+(?==)/ },
    ],
    comment: [{ token: "comment", regex: /-->/, next: "start" }, { defaultToken: "comment" }],
  },
};

const stream = {
  recognises: (file, start) => file === "<input>" && /\^[^$<]*<[^$]*\$/.test(start),
  states: {
    start: [
      { token: "text", regex: /\\./ },
      { token: "comment", regex: /\[[^\]]*\]/ },
      { token: "variable", regex: /<[^>]*>/ },
      { token: "keyword", regex: /[$^/{}]/ },
    ],
  },
};

export default { name: "apertium", view, syntaxes: [xml, stream] };
