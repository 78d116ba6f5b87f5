// The corpora that the server offers, and patterns to try on each format.

import { ask } from "../../server.js";

const PASTED = "pasted text";

/** By title: the bundled example whose inputs it has, and their format. */
const CORPORA = {
  "treebank (CoNLL-U)": ["passive", "conllu"],
  "f-structures and facts": ["en-fr", "fs"],
  "Apertium stream": ["eng-spa-mini", "apertium"],
  "Tagalog analyses (ANA)": ["tagalog-english", "ana"],
  "Japanese (RWS)": ["ja-de", "rws"],
};

/** A title, a pattern, and the variables to group by. */
const SAMPLES = {
  conllu: [
    ["dependents of verbs", "upos(%Verb, VERB), dep(%Verb, %Relation, %Word), -upos(%Word, PUNCT)", ["%Relation"]],
    ["passives with an agent", "dep(%Verb, nsubj:pass, %Subject), dep(%Verb, obl:agent, %Agent)", []],
    ["nouns without a determiner", "upos(%Noun, NOUN), -dep(%Noun, det, %%)", []],
    ["words in -ed", "form(%Word, %Form), upos(%Word, %Tag), {atom_concat(%%, ed, %Form)}", ["%Tag"]],
  ],
  fs: [
    ["subjects", "SUBJ(%Verb, %Subject)", ["%Subject"]],
    ["objects", "OBJ(%Head, %Object)", []],
    ["adjuncts", "ADJUNCT(%Head, %%Set), in_set(%Adjunct, %%Set)", []],
  ],
  apertium: [
    ["what precedes a noun", "next(%Word, %Noun), tags(%Noun, [n|%%]), tags(%Word, [%Tag|%%])", ["%Tag"]],
    ["verbs", "tags(%Verb, [vblex|%%]), lemma(%Verb, %Lemma)", ["%Lemma"]],
  ],
  ana: [["roots by category", "root(%Word, %Category, %Root)", ["%Category"]]],
  rws: [["relations", "RELN(%%, %Relation)", ["%Relation"]]],
  triples: [["subjects", "subj(%Verb, %Subject)", ["%Verb"]]],
};

export const samplesFor = (formats) => SAMPLES[formats.find((format) => SAMPLES[format])] ?? [];

let examples;

export async function offers() {
  examples ??= (await ask("examples")).examples;
  return [...Object.keys(CORPORA).filter((title) => examples.some((each) => each.name === CORPORA[title][0])), PASTED];
}

/** An example has a case for each structure of a file, as `name (2)`. Here they are one file again. */
export function load(title) {
  if (title === PASTED) return { inputs: { pasted: "" } };
  const [example, format] = CORPORA[title];
  const inputs = {};
  for (const { name, text } of examples.find((each) => each.name === example).inputs) {
    const file = name.replace(/ \(\d+\)$/, "");
    inputs[file] = (inputs[file] ?? "") + text;
  }
  const [, pattern, by] = SAMPLES[format][0];
  return { inputs, settings: { pattern, by } };
}
