// Which parts of one stage's drawing are unfolded. A part is known by a key, and drawn only while it is open.

const MOST_TRIES = 80;

export class Folds {
  /** What the user has folded or unfolded, what was found to fit, and what a search or the trace has led to. */
  #chosen = new Map();
  #fitted = new Set();
  #revealed = new Set();
  #fittedFor = [];
  #parts = new Map();

  /** Starts a drawing. `isUsuallyOpen` is for the keys that nothing else decides. */
  begin(isUsuallyOpen) {
    this.isUsuallyOpen = isUsuallyOpen;
    this.#parts.clear();
  }

  reset() {
    this.#chosen.clear();
    this.#fitted.clear();
    this.#fittedFor = [];
  }

  isOpen(key) {
    return this.#revealed.has(key) || (this.#chosen.get(key) ?? (this.#fitted.has(key) || this.isUsuallyOpen(key)));
  }

  /** The element that `draw(isOpen)` makes. Parts with a lower `order` get the room first, and Infinity never does. */
  part(key, order, draw) {
    const element = draw(this.isOpen(key));
    this.#parts.set(key, { element, order, draw });
    return element;
  }

  /** Returns the part's new element. */
  set(key, isOpen) {
    this.#revealed.delete(key);
    this.#chosen.set(key, isOpen);
    return this.#redraw(key);
  }

  /** Unfolds these parts in place of those of the last call. Each must come after the parts that it is in. */
  reveal(keys) {
    const changed = [...this.#revealed, ...keys];
    this.#revealed = new Set(keys);
    for (const key of new Set(changed)) this.#redraw(key);
  }

  /** Unfolds the outermost parts, for as long as the pane need not scroll further. It does so once for each `basis`. */
  fit(pane, ...basis) {
    if (!pane.open || basis.every((each, at) => each === this.#fittedFor[at])) return;
    this.#fittedFor = basis;
    const before = [...this.#fitted];
    this.#fitted.clear();
    for (const key of before) this.#redraw(key);
    const [width, height] = [pane.scrollWidth, pane.scrollHeight];
    const tried = new Set();
    while (tried.size < MOST_TRIES) {
      let next;
      for (const [key, { element, order }] of this.#parts) {
        const isWaiting = order < Infinity && element.isConnected && !tried.has(key) && !this.#chosen.has(key) && !this.isOpen(key);
        if (isWaiting && !(next?.order <= order)) next = { key, order };
      }
      if (!next) return;
      tried.add(next.key);
      this.#fitted.add(next.key);
      this.#redraw(next.key);
      if (pane.scrollWidth > width || pane.scrollHeight > height) {
        this.#fitted.delete(next.key);
        this.#redraw(next.key);
      }
    }
  }

  #redraw(key) {
    const { element, order, draw } = this.#parts.get(key) ?? {};
    if (!element?.isConnected) return null;
    const drawn = this.part(key, order, draw);
    element.replaceWith(drawn);
    return drawn;
  }
}
