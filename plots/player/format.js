// Numbers, as the pictures and the words show them.

/** @type {(value: number, digits?: number) => string} */
export function shortNumber(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e6);
  const [plain, power] = [String(rounded), rounded.toExponential()];
  return (isPlain || plain.length < power.length ? plain : power).replaceAll("-", "−");
}
