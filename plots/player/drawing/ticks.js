// Round numbers along an axis.

import { shortNumber } from "../format.js";

/** @typedef {{ value: number, text: string }} Tick */

// At most `most` + 1 multiples of 1, 2 or 5 times a power of ten, which are no closer than `least`.
/** @type {(range: number[], most: number, least?: number) => number[]} */
export function roundValues([low, high], most, least = 0) {
  const gap = Math.max((high - low) / most, least);
  const decade = 10 ** Math.floor(Math.log10(gap));
  const spacing = decade * ([1, 2, 5].find((multiple) => multiple * decade >= gap) ?? 10);
  const first = Math.ceil(low / spacing);
  return Array.from({ length: most + 1 }, (_, index) => (first + index) * spacing + 0).filter((value) => value <= high);
}

// The number with fewest digits in the middle half of a range.
/** @type {(low: number, high: number) => number} */
export function roundestBetween(low, high) {
  const [middle, reach] = [(low + high) / 2, (high - low) / 4];
  const decade = 10 ** Math.ceil(Math.log10(4 * reach));
  const near = [1, 0.5, 0.2, 0.1, 0.05, 0.02].map((share) => Math.round(middle / (share * decade)) * share * decade);
  return near.find((value) => Math.abs(value - middle) <= reach) ?? middle;
}

/** @type {(exponent: number) => string} */
const powerOfTen = (exponent) => `10${[...`${exponent}`].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻").join("")}`;

// On a log axis, `range` is of the exponents.
/** @type {(axis: Axis, range: number[], most: number) => Tick[]} */
export function ticksOn({ log, whole, names }, range, most) {
  const written = (/** @type {number} */ value) => ({ value, text: shortNumber(value, 14) });
  if (names.length) return names.map((text, value) => ({ value, text })).filter(({ value }) => range[0] <= value && value <= range[1]);
  if (!log) return roundValues(range, most, whole ? 1 : 0).map(written);
  const [decades, [low, high]] = [range[1] - range[0], range.map((exponent) => 10 ** exponent)];
  if (decades < 1) return roundValues([low, high], most).map(written);
  if (decades < Math.min(2.5, most / 2)) {
    const values = [0, 1, 2, 3].flatMap((k) => [1, 2, 5].map((multiple) => multiple * 10 ** (Math.floor(range[0]) + k)));
    return values.filter((value) => low <= value && value <= high).map(written);
  }
  const stride = Math.ceil(decades / most);
  const exponents = Array.from({ length: most + 1 }, (_, k) => stride * (Math.ceil(range[0] / stride) + k) + 0).filter((each) => each <= range[1]);
  return exponents.map((exponent) => ({ value: 10 ** exponent, text: exponent === 0 ? "1" : exponent === 1 ? "10" : powerOfTen(exponent) }));
}
