// A PNG that says how large it is on paper, so that LaTeX and word processors place it at its size.

import { bytesOf } from "../scene/packing.js";

const AFTER_HEADER = 33; // bytes

/** @type {(canvas: HTMLCanvasElement, dotsPerInch: number) => Blob} */
export function pngOf(canvas, dotsPerInch) {
  // `toBlob` waits for the browser to be idle, which can take a second for each frame.
  const bytes = bytesOf(canvas.toDataURL().split(",")[1]);
  return new Blob([bytes.subarray(0, AFTER_HEADER), densityChunk(dotsPerInch), bytes.subarray(AFTER_HEADER)], { type: "image/png" });
}

// Its length, its name, the dots in a metre along each side, 1 for "metres", and the CRC-32 of all but the length.
/** @param {number} dotsPerInch */
function densityChunk(dotsPerInch) {
  const chunk = new Uint8Array(21);
  const fields = new DataView(chunk.buffer);
  fields.setUint32(0, 9);
  chunk.set(new TextEncoder().encode("pHYs"), 4);
  for (const place of [8, 12]) fields.setUint32(place, Math.round(dotsPerInch / 0.0254));
  chunk[16] = 1;
  let check = -1;
  for (const byte of chunk.subarray(4, 17)) {
    check ^= byte;
    for (let bit = 0; bit < 8; bit += 1) check = (check >>> 1) ^ (check & 1 ? 0xedb88320 : 0);
  }
  fields.setInt32(17, ~check);
  return chunk;
}
