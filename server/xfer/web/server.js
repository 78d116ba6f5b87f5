// Requests to the server, and the same as curl commands.

import { byId } from "./dom.js";

/**
 * POSTs `body`, or else GETs. A route is under `/playground/` unless it starts with a slash.
 * Gives the reply, or else throws an object with `message` and perhaps `code` and `diagnostics`.
 */
export async function ask(route, body) {
  const token = byId("token").value.trim();
  if (/[^ -~]/.test(token)) throw { message: "a token has only ASCII letters, digits and signs" };
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const request = { headers, ...(body && { method: "POST", body: JSON.stringify(body) }) };
  const reply = await fetch(route.startsWith("/") ? `.${route}` : `playground/${route}`, request).catch(() => {
    throw { message: "the server does not answer" };
  });
  const content = await reply.json().catch(() => null);
  if (reply.ok && content && !content.error) return content;
  if (content?.error?.message) throw content.error;
  // The translation routes word their errors as the services do that they stand in for.
  const message = content?.explanation ?? content?.error ?? `the server answered ${reply.status}`;
  throw { message, code: reply.status === 401 ? "unauthorized" : undefined };
}

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

export function asCurl({ chain, ...upload }, transfer) {
  const token = byId("token").value.trim() ? ' -H "Authorization: Bearer $XFER_TOKEN"' : "";
  // JSON on one line cannot hold the line that ends the here-document.
  const post = (route, body) =>
    `curl ${quoted(new URL(route, location.href).href)}${token} -H 'Content-Type: application/json' ` +
    `--data-binary @- <<'END'\n${JSON.stringify(body)}\nEND\n`;
  const ruleset = chain.map((_, index) => `playground-${index + 1}`);
  const loads = chain.map((entry, index) => post("load", { name: ruleset[index], entry, ...upload }));
  return loads.join("") + post("transfer", { ...transfer, ruleset });
}
