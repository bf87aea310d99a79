// The app's server, which turns what was drawn here into PDF and GIF: see pages/server/encoding.py.

import { Refusal } from "./layout.js";

const BUSY = 429;
const MOST_TRIES = 30;

// An offline page holds its script, and has no server.
const script = globalThis.document?.currentScript?.getAttribute("src");
const address = script ? new URL("../minorant-encode/", new URL(script, document.baseURI)) : null;

export const hasServer = Boolean(address);

/** @type {(job: string, request: object, signal?: AbortSignal) => Promise<Response>} */
export async function askServer(job, request, signal) {
  const message = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request), signal };
  for (let tries = 1; ; tries += 1) {
    const response = await fetch(new URL(job, address), message).catch(() => {
      throw new Refusal("The server did not answer. SVG, PNG and MP4 are made without it.");
    });
    if (response.ok) return response;
    if (response.status === BUSY && tries < MOST_TRIES) continue; // the server has already waited for a turn
    throw new Refusal([BUSY, 422].includes(response.status) ? await response.text() : `The server could not make the file (error ${response.status}).`);
  }
}
