// A number or a point as a student types it.

import { shortNumber } from "../format.js";

const DECIMAL = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
const FRACTION = new RegExp(`^([-+]?${DECIMAL})(?:/([-+]?${DECIMAL}))?$`, "i");

// A comma is a decimal one in a lone number, and in a point whose entries are parted by semicolons.
/** @type {(typed: string, expects: string) => number[] | null} */
export function readNumbers(typed, expects) {
  const bare = typed.replace(/[−–]/g, "-").replace(/\p{L}[\p{L}\p{N}_]*\s*[=≈]/gu, "").trim().replace(/^[([](.*)[)\]]$/, "$1");
  const tight = bare.replace(/\s*\/\s*/g, "/").replace(/(^|[,;])\s*([-+])\s+/g, "$1$2").trim();
  const hasDecimalCommas = expects === "number" || tight.includes(";");
  const entries = hasDecimalCommas ? tight.replaceAll(",", ".").split(/\s*;\s*/) : tight.split(/\s*,\s*|\s+/);
  const numbers = entries.map((entry) => FRACTION.exec(entry)).map((found) => (found ? Number(found[1]) / Number(found[2] ?? 1) : NaN));
  return numbers.every(Number.isFinite) && (expects === "point" || numbers.length === 1) ? numbers : null;
}

/** @type {(numbers: number[], digits?: number) => string} */
export function writtenNumbers(numbers, digits = 10) {
  const texts = numbers.map((number) => shortNumber(number, digits)).join(", ");
  return numbers.length > 1 ? `(${texts})` : texts;
}
