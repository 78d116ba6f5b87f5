// Every element of the page is made here, so that a text can only ever become a text node.

export const byId = (id) => document.getElementById(id);

/** `h("span.tag", {title}, "text", child)`. Children may be nested lists; null and false are left out. */
export function h(selector, properties, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = Object.assign(document.createElement(tag), properties);
  element.classList.add(...classes.filter(Boolean));
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) if (child || child === 0) element.append(child);
  return element;
}

/** Draws a part of the page again, and returns the focus and the caret to the control with the same `name`. */
export function refill(element, ...children) {
  const { name, selectionStart, selectionEnd } = element.contains(document.activeElement) ? document.activeElement : {};
  fill(element, children);
  const control = name && element.querySelector(`[name="${CSS.escape(name)}"]`);
  if (!control) return;
  control.focus();
  if (Number.isInteger(selectionStart)) control.setSelectionRange?.(selectionStart, selectionEnd);
}

/** A `keydown` handler for a text area: Enter calls `action`, and Shift+Enter starts a new line. */
export const onEnter = (action) => (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  action();
};

const styles = new Map();

/** Links a style sheet once. The promise is kept when the sheet is in force. */
export function linkStyle(href) {
  const link = (done) => document.head.append(h("link", { rel: "stylesheet", href, onload: done, onerror: done }));
  if (!styles.has(href)) styles.set(href, new Promise(link));
  return styles.get(href);
}

/** Shows a modal dialog, which leaves the page when it is closed. */
export function showDialog(kind, title, ...children) {
  const close = h("button", { onclick: () => dialog.close() }, "Close");
  const dialog = h(`dialog.${kind}`, { ariaLabel: title, onclose: () => dialog.remove() },
    h("div.bar", {}, h("h2.grow", {}, title), close), h("div.content", {}, children));
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** A dialog with a text to take elsewhere, which also goes to the clipboard if the browser allows it. */
export async function showCopy(title, id, text, note) {
  const copied = await navigator.clipboard?.writeText(text).then(() => true, () => false);
  const field = h("textarea", { id, value: text, readOnly: true, rows: 10, ariaLabel: "Text to copy" });
  showDialog("medium", title, h("p", {}, copied && "Copied. ", note), field);
  field.focus();
  field.select();
  field.scrollTop = 0;
}

export const count = (number, noun) => `${number} ${noun}${String(number) === "1" ? "" : "s"}`;
