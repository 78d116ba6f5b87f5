// The bundled examples as workspaces. Each input is a case, which may have settings of its own.

import { ask } from "../../server.js";

const FIRST = "en-fr";
const BLANK = {
  name: "your own",
  files: { rules: '" PRS (1.0) "\n\nPRED(%X, cat) ==> PRED(%X, chat).\n' },
  chain: ["rules"],
  inputs: [{ name: "cat", text: "PRED(var(0),cat)\n" }],
};

let examples = [];

export async function offers() {
  examples = [...(await ask("examples")).examples, BLANK];
  return examples.map((each) => each.name).sort((a, b) => (b === FIRST) - (a === FIRST));
}

export function load(name) {
  const { files, chain, inputs } = examples.find((each) => each.name === name);
  const settings = { chain: chain.join(", ") };
  for (const each of inputs) {
    if (each.chain && each.chain.join(", ") !== settings.chain) settings[`chain of ${each.name}`] = each.chain.join(", ");
    settings[`options of ${each.name}`] = Object.entries(each.options ?? {}).map((pair) => pair.join("=")).join(" ");
    if (each.from) settings[`format of ${each.name}`] = each.from;
    if (each.disable?.length) settings[`disabled in ${each.name}`] = each.disable;
  }
  return { files, inputs: Object.fromEntries(inputs.map((each) => [each.name, each.text])), settings };
}
