// What the server sends is JSON, gzipped, in base 64: see plots/delivery/payload.py.

/** @param {string} base64 */
export function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k += 1) bytes[k] = text.charCodeAt(k); // five times as fast as `map`
  return bytes;
}

/** @type {(packed: string) => Promise<any>} */
export async function unpack(packed) {
  return new Response(new Response(bytesOf(packed)).body.pipeThrough(new DecompressionStream("gzip"))).json();
}
