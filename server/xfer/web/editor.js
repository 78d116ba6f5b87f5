// Ace, with one session for each file.

import { highlighting } from "./languages/index.js";

ace.config.set("basePath", "web/ace");
ace.config.set("loadWorkerFromBlob", false);

// The content security policy forbids the <style> elements that Ace makes, so their text goes into
// constructed sheets. The layer lets the page's own rules win.
const dom = ace.require("ace/lib/dom");
const { createElement } = dom;
dom.createElement = (tag, namespace) =>
  tag === "style" ? Object.assign(createElement("template"), { appendChild: adopt }) : createElement(tag, namespace);

function adopt(text) {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`@layer ace { ${text.data} }`);
  document.adoptedStyleSheets = [sheet, ...document.adoptedStyleSheets];
}

const { Mode } = ace.require("ace/mode/text");
const { TextHighlightRules } = ace.require("ace/mode/text_highlight_rules");
const { Range } = ace.require("ace/range");

function mode(states) {
  class Rules extends TextHighlightRules {
    constructor() {
      super();
      this.$rules = structuredClone(states);
    }
  }
  return Object.assign(new Mode(), { HighlightRules: Rules, $behaviour: null });
}

export class Editor {
  #sessions = new Map();
  #unmark = () => {};

  constructor(id, label, { onChange, onGutter }) {
    this.onChange = onChange;
    this.ace = ace.edit(id, { showPrintMargin: false, fontSize: 12 });
    this.ace.commands.removeCommands(["indent", "outdent", "showSettingsMenu", "openCommandPalette"]); // Tab moves on.
    this.ace.textInput.getElement().setAttribute("aria-label", label);
    for (const bar of this.ace.container.querySelectorAll(".ace_scrollbar")) bar.tabIndex = -1;
    this.ace.on("guttermousedown", (event) => onGutter?.(event.getDocumentPosition().row + 1));
    new ResizeObserver(() => this.ace.resize()).observe(this.ace.container);
  }

  get files() {
    return Object.fromEntries([...this.#sessions].map(([name, session]) => [name, session.getValue()]));
  }

  set files(files) {
    this.#sessions.clear();
    for (const [name, text] of Object.entries(files)) this.add(name, text);
    this.show(Object.keys(files)[0]);
  }

  get line() {
    return this.ace.getCursorPosition().row + 1;
  }

  add(name, text) {
    const session = ace.createEditSession(text);
    session.setOptions({ useWorker: false, wrap: true, tabSize: 2 });
    let current;
    const highlight = () => {
      const states = highlighting(name, session.getLines(0, 40).join("\n"));
      if (states !== current) session.setMode(mode((current = states)));
    };
    highlight();
    session.on("change", () => {
      queueMicrotask(highlight);
      this.onChange();
    });
    this.#sessions.set(name, session);
  }

  /** Shows a file, and marks a line of it. False if there is no such file. */
  show(name, line, column) {
    const session = this.#sessions.get(name);
    if (!session) return false;
    this.name = name;
    this.ace.setSession(session);
    this.#unmark();
    if (line) {
      const marker = session.addMarker(new Range(line - 1, 0, line - 1, 1), "marked-line", "fullLine");
      this.#unmark = () => session.removeMarker(marker);
      this.ace.gotoLine(line, (column ?? 1) - 1, false);
    }
    return true;
  }

  annotate(diagnostics) {
    for (const [name, session] of this.#sessions) {
      const own = diagnostics.filter((each) => each.file === name && each.line);
      session.setAnnotations(own.map((each) => ({ row: each.line - 1, text: each.message, type: each.severity })));
    }
  }
}
