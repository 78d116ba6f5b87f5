// Counts, which may be too large for a JavaScript number and then come as text.

export function spelt(number) {
  const digits = String(number);
  return digits.length > 15 ? `about 10^${digits.length - 1 + (digits.slice(0, 2) > "31")}` : Number(digits).toLocaleString("en");
}

export const many = (number, one, several = `${one}s`) => `${spelt(number)} ${String(number) === "1" ? one : several}`;
