// The views that are chosen by the input's format, whatever the rules' formalism. Each exports `formats`.

import * as analyses from "./analyses.js";
import * as stream from "./stream.js";
import * as trees from "./trees/index.js";

const VIEWS = [trees, stream, analyses];

export const viewOfFormat = (format) => VIEWS.find((view) => view.formats.includes(format));
