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

/** Draws a part of the page again, and returns the focus to the control with the same `name`. */
export function refill(element, ...children) {
  const name = element.contains(document.activeElement) && document.activeElement.name;
  fill(element, children);
  if (name) element.querySelector(`[name="${CSS.escape(name)}"]`)?.focus();
}

export const count = (number, noun) => `${number} ${noun}${String(number) === "1" ? "" : "s"}`;
