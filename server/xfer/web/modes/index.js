// The page's tabs, in order. docs/playground.md says what a mode holds.

import structures from "./structures/index.js";

export const MODES = [structures];
