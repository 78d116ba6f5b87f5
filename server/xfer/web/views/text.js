// The view of last resort: the text as it is.

import { h } from "../dom.js";

export const layout = "rows";

export const draw = (stage) => h("pre.text", {}, stage.output ?? "");
