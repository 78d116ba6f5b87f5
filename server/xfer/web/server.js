// Requests to the server, and the same as curl commands.

import { byId } from "./dom.js";

/** The reply, or else throws an object with `message` and perhaps `code` and `diagnostics`. */
export async function ask(route, body) {
  const token = byId("token").value.trim();
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const reply = await fetch(`playground/${route}`, body && { method: "POST", headers, body: JSON.stringify(body) });
  const content = await reply.json().catch(() => ({ error: { message: `the server answered ${reply.status}` } }));
  if (content.error) throw content.error;
  return content;
}

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

export function asCurl({ files, chain }, transfer) {
  const token = byId("token").value.trim() ? ' -H "Authorization: Bearer $XFER_TOKEN"' : "";
  // JSON on one line cannot hold the line that ends the here-document.
  const post = (route, body) =>
    `curl ${quoted(new URL(route, location.href).href)}${token} -H 'Content-Type: application/json' ` +
    `--data-binary @- <<'END'\n${JSON.stringify(body)}\nEND\n`;
  const ruleset = chain.map((_, index) => `playground-${index + 1}`);
  const loads = chain.map((entry, index) => post("load", { name: ruleset[index], entry, files }));
  return loads.join("") + post("transfer", { ...transfer, ruleset });
}
