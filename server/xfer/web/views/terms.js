// Facts and contexts in rule notation, where a backquote makes the next character plain.

/** The name and the arguments' texts of `name(a,b)`. Anything else has no arguments. */
export function split(term) {
  const parts = [];
  let depth = 0;
  let from = 0;
  for (let at = 0; at < term.length; at++) {
    const char = term[at];
    if (char === "`") at++;
    else if ("([{".includes(char) ? depth++ === 0 : ")]}".includes(char) ? --depth === 0 : char === "," && depth === 1) {
      parts.push(term.slice(from, at));
      from = at + 1;
    }
  }
  const isCompound = parts[0] && from === term.length && term.endsWith(")");
  return isCompound ? { name: parts[0], args: parts.slice(1) } : { name: term, args: [] };
}

export const plain = (term) => term.replace(/`([^])/gu, "$1");

export const isNode = (term) => /^var\(\d+\)$/.test(term);
