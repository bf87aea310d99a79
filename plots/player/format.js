// Numbers and names, as the pictures and the words show them.

// One letter under another, as in a_N or f_ε. Longer names, such as petal_length, stay as they were typed.
export const SUBSCRIPT = /(?<=(?:^|[^\p{L}_])\p{L}′?)_(\p{L})(?![\p{L}\p{N}_])/u;

/** @type {(value: number, digits?: number) => string} */
export function shortNumber(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e6);
  const [plain, power] = [String(rounded), rounded.toExponential()];
  return (isPlain || plain.length < power.length ? plain : power).replaceAll("-", "−");
}
