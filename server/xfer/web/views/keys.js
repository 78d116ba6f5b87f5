// A part of the page with many buttons is one stop of the Tab key. The arrow keys move inside it.

/** `steps` says how many buttons each key moves by. */
export function roving(element, steps) {
  const buttons = () => [...element.querySelectorAll("button")];
  const mark = (current) => buttons().forEach((each) => (each.tabIndex = each === current ? 0 : -1));
  element.addEventListener("focusin", ({ target }) => target.matches("button") && mark(target));
  element.addEventListener("keydown", (event) => {
    const all = buttons();
    const at = all.indexOf(event.target);
    const to = { Home: 0, End: all.length - 1 }[event.key] ?? at + steps[event.key];
    if (at < 0 || Number.isNaN(to) || event.defaultPrevented || event.altKey) return;
    event.preventDefault();
    all[to]?.focus();
  });
  mark(buttons()[0]);
  return element;
}
