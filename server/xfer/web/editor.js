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
  #owned = new Map();
  #isQuiet = false;
  #unmark = () => {};

  constructor(element, label, { onChange, onGutter } = {}) {
    this.onChange = onChange;
    this.ace = ace.edit(element, { showPrintMargin: false, fontSize: 12 });
    this.ace.commands.removeCommands(["indent", "outdent", "showSettingsMenu", "openCommandPalette"]); // Tab moves on.
    this.ace.commands.addCommand({ name: "type a tab", bindKey: "Alt-T", exec: (editor) => editor.insert("\t") });
    this.ace.textInput.getElement().setAttribute("aria-label", label);
    for (const bar of this.ace.container.querySelectorAll(".ace_scrollbar")) bar.tabIndex = -1;
    this.ace.on("guttermousedown", (event) => onGutter?.(event.getDocumentPosition().row + 1));
    new ResizeObserver(() => this.ace.resize()).observe(this.ace.container);
  }

  get files() {
    return Object.fromEntries([...this.#sessions].map(([name, session]) => [name, session.getValue()]));
  }

  set files(files) {
    this.#sessions = new Map();
    this.#take(files);
  }

  /** As setting `files`, but each owner's files keep their cursors and what can be undone. */
  hold(owner, files) {
    if (!this.#owned.has(owner)) this.#owned.set(owner, new Map());
    this.#sessions = this.#owned.get(owner);
    this.#take(files);
  }

  get text() {
    return this.ace.getValue();
  }

  get line() {
    return this.ace.getCursorPosition().row + 1;
  }

  #take(files) {
    for (const name of this.#sessions.keys()) if (!Object.hasOwn(files, name)) this.#sessions.delete(name);
    this.#isQuiet = true;
    for (const [name, text] of Object.entries(files)) {
      const session = this.#sessions.get(name);
      if (!session) this.#add(name, text);
      else if (session.getValue() !== text) {
        const cursor = session.selection.getCursor();
        session.doc.setValue(text);
        session.selection.moveToPosition(cursor);
      }
    }
    this.#isQuiet = false;
    this.ace.setReadOnly(!this.#sessions.size);
    if (this.show(this.name) || this.show(Object.keys(files)[0])) return;
    this.name = undefined;
    this.ace.setSession(ace.createEditSession(""));
  }

  #add(name, text) {
    const session = ace.createEditSession(text);
    session.setOptions({ useWorker: false, wrap: true, tabSize: /\.tsv$/i.test(name) ? 4 : 2, useSoftTabs: false, newLineMode: "unix" });
    let current;
    let isPending = false;
    const highlight = () => {
      const states = highlighting(name, session.getLines(0, 40).join("\n"));
      if (states !== current) session.setMode(mode((current = states)));
    };
    highlight();
    // One keystroke or replacement can be many changes.
    const changed = () => {
      isPending = false;
      this.onChange?.(name, session.getValue());
    };
    session.on("change", () => {
      queueMicrotask(highlight);
      if (this.#isQuiet || isPending) return;
      isPending = true;
      queueMicrotask(changed);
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

  /** Goes to a line of the file that is shown, unless the user has already moved in it. */
  resume(line) {
    if (this.line > 1 || this.ace.session.getScrollTop() > 0) return;
    this.ace.resize(true);
    this.ace.gotoLine(line, 0, false);
    this.ace.renderer.updateFull(true);
  }

  /** Makes a change to the page that may leave the editor less room, and keeps the cursor in view if it was. */
  makeRoom(change) {
    const [wasInView, height] = [this.ace.isRowVisible(this.line - 1), this.ace.container.clientHeight];
    change();
    if (!wasInView || this.ace.container.clientHeight >= height) return;
    this.ace.resize(true);
    this.ace.renderer.scrollCursorIntoView();
  }

  annotate(diagnostics) {
    for (const [name, session] of this.#sessions) {
      const own = diagnostics.filter((each) => each.file === name && each.line);
      session.setAnnotations(own.map((each) => ({ row: each.line - 1, text: each.message, type: each.severity })));
    }
  }
}
