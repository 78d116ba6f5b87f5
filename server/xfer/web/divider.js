// The line between the rules and the results, which the pointer or the arrow keys move.

import { byId } from "./dom.js";
import { recall, remember } from "./workspace/storage.js";

const [LEAST, USUAL, MOST] = [20, 36, 75];

export function connectDivider() {
  const divider = byId("divider");
  let share;
  const move = (percent) => {
    share = Math.max(LEAST, Math.min(MOST, percent));
    divider.ariaValueNow = Math.round(share);
    divider.parentElement.style.setProperty("--rules", `${share}%`);
    remember("divider", share);
  };
  move(Number(recall("divider")) || USUAL);
  divider.onpointerdown = (event) => {
    divider.setPointerCapture(event.pointerId);
    event.preventDefault();
  };
  divider.onpointermove = ({ pointerId, clientX }) => divider.hasPointerCapture(pointerId) && move((100 * clientX) / innerWidth);
  divider.ondblclick = () => move(USUAL);
  divider.onkeydown = ({ key }) => move(share + ({ ArrowLeft: -4, ArrowRight: 4 }[key] ?? 0));
}
