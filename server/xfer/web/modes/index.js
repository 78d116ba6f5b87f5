// The page's tabs, in order. docs/playground.md says what a mode holds.

import sentence from "./sentence/index.js";
import search from "./search/index.js";
import structures from "./structures/index.js";

export const MODES = [sentence, structures, search];
