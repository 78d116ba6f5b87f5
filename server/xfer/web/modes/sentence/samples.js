// What the Sentence tab opens with: a pipeline, and a sentence in its source language.

const SAMPLES = [
  ["eng en", "The old letter is in the box."],
  ["spa es", "La vieja estación está en la ciudad."],
  ["cat ca", "L'estació vella és a la ciutat."],
  ["por pt", "A velha estação fica na cidade."],
  ["fra fr", "La vieille gare est dans la ville."],
  ["ita it", "La vecchia stazione è in città."],
  ["deu de", "Der alte Bahnhof ist in der Stadt."],
  ["nld nl", "Het oude station is in de stad."],
  ["swe sv", "Den gamla stationen ligger i staden."],
  ["dan da", "Den gamle station ligger i byen."],
  ["nob nb", "Den gamle stasjonen ligger i byen."],
  ["epo eo", "La malnova stacidomo estas en la urbo."],
  ["hbs sh", "Stara stanica je u gradu."],
  ["rus ru", "Старый вокзал находится в городе."],
];

export const sampleFor = (pipeline) => SAMPLES.find(([codes]) => codes.split(" ").includes(pipeline.match(/^([a-z]+)[^-]*-/)?.[1]))?.[1] ?? "";

export function withDefaultFirst(names) {
  const first = names.find((name) => name === "eng-spa") ?? names.find(sampleFor);
  return first ? [first, ...names.filter((name) => name !== first)] : names;
}
