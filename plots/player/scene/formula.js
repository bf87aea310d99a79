// A function that came with the scene, as a list of operations (see plots/program.py), so that it can be drawn at any scale.

const CHUNK = 512; // points that go through the list together

/** @type {(u: number, v: number) => number} */
const power = (u, v) => (v === 2 ? u * u : Number.isNaN(u) || (u === 0 && v < 0) ? NaN : u ** v);
/** @type {(log: (u: number) => number) => (u: number) => number} */
const aboveZero = (log) => (u) => (u > 0 ? log(u) : NaN);

/** @type {Record<string, (u: number, v: number, w: number) => number>} */
const OPERATIONS = {
  add: (u, v) => u + v,
  negate: (u) => -u,
  multiply: (u, v) => u * v,
  divide: (u, v) => (v === 0 ? NaN : u / v),
  power,
  odd_power: (u, v) => (u < 0 ? -1 : 1) * power(Math.abs(u), v),
  max: (u, v) => Math.max(u, v),
  min: (u, v) => Math.min(u, v),
  less: (u, v) => (u < v ? 1 : u >= v ? 0 : NaN),
  equal: (u, v) => (u === v ? 1 : u < v || u > v ? 0 : NaN),
  choose: (u, v, w) => (u === 1 ? v : u === 0 ? w : NaN),
  log: aboveZero(Math.log),
  log2: aboveZero(Math.log2),
  log10: aboveZero(Math.log10),
  atanh: (u) => (Math.abs(u) < 1 ? Math.atanh(u) : NaN),
  .../** @type {const} */ (["abs", "floor", "exp", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh"])
    .reduce((all, name) => ({ ...all, [name]: Math[name] }), {}),
};

// The function at each (x[k], y[k]); NaN where it has no value.
/** @type {(program: Program, x: ArrayLike<number>, y?: ArrayLike<number>) => Float64Array} */
export function evaluate(program, x, y = x) {
  const [values, size] = [new Float64Array(x.length), Math.min(CHUNK, x.length)];
  const rows = [0, 0, ...program].map((step) => new Float64Array(size).fill(typeof step === "number" ? step : 0));
  for (let first = 0; first < x.length; first += size) {
    const count = Math.min(size, x.length - first);
    for (let k = 0; k < count; k += 1) {
      rows[0][k] = x[first + k];
      rows[1][k] = y[first + k];
    }
    program.forEach((step, place) => {
      if (typeof step === "number") return;
      const [name, i, j = i, l = i] = step;
      const [operation, row, u, v, w] = [OPERATIONS[name], rows[place + 2], rows[i], rows[j], rows[l]];
      for (let k = 0; k < count; k += 1) row[k] = operation(u[k], v[k], w[k]);
    });
    values.set(rows.at(-1).subarray(0, count), first);
  }
  return values;
}

// A field on a grid, row by row: by its formula if it has one, or else between its samples.
/** @type {(field: Pick<Field, "program"> & Partial<Field>, xs: number[], ys: number[]) => Float64Array} */
export function sampled(field, xs, ys) {
  const [x, y] = [new Float64Array(xs.length * ys.length), new Float64Array(xs.length * ys.length)];
  if (field.program) {
    ys.forEach((height, row) => {
      x.set(xs, row * xs.length);
      y.fill(height, row * xs.length, (row + 1) * xs.length);
    });
    return evaluate(field.program, x, y);
  }
  const [columns, rows, width] = [placesAmong(field.x, xs), placesAmong(field.y, ys), field.x.length];
  const at = (/** @type {number} */ k) => field.z[k] ?? NaN;
  return x.map((_, index) => {
    const [[i, s], [j, t]] = [columns[index % xs.length], rows[Math.floor(index / xs.length)]];
    const k = j * width + i;
    return (1 - t) * ((1 - s) * at(k) + s * at(k + 1)) + t * ((1 - s) * at(k + width) + s * at(k + width + 1));
  });
}

// For each value, the interval of the rising `knots` that holds it, and how far along it is; NaN outside them all.
/** @type {(knots: number[], values: number[]) => number[][]} */
function placesAmong(knots, values) {
  return values.map((value) => {
    const index = knots.findIndex((knot, k) => knot <= value && value <= knots[k + 1]);
    return index < 0 ? [0, NaN] : [index, (value - knots[index]) / (knots[index + 1] - knots[index] || 1)];
  });
}

// A field that has a formula is sent without its heights.
/** @type {(field: Field) => Column} */
export function heightsOf(field) {
  return (field.z ??= Array.from(sampled(field, field.x, field.y), (value) => (Number.isFinite(value) ? value : null)));
}
