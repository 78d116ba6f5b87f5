// The formalisms that the page knows. docs/playground.md says what a module holds.

import * as text from "../views/text.js";
import apertium from "./apertium.js";
import logos from "./logos.js";
import prs from "./prs.js";
import rws from "./rws.js";
import sentrans from "./sentrans.js";

const LANGUAGES = [logos, rws, sentrans, apertium, prs];

const PLAIN = { start: [{ token: "text", regex: /.+/ }] };

export const viewFor = (formalism) => LANGUAGES.find((each) => each.name === formalism)?.view ?? text;

export const highlighting = (file, start) =>
  LANGUAGES.flatMap((each) => each.syntaxes).find((each) => each.recognises(file, start))?.states ?? PLAIN;
