// Shapes on their way: one turning into another, or growing from a point. Distances are in pixels.

const RESAMPLED = 72; // points, where two outlines have different numbers of corners

/** @type {(a: Point, b: Point, share: number) => Point} */
export const between = (a, b, share) => a.map((start, axis) => start + share * (b[axis] - start));
/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], (a[2] ?? 0) - (b[2] ?? 0));
/** @type {(line: Point[]) => boolean} */
const isGraph = (line) => line.length > 1 && line[0].length === 2 && line.every(([x], k) => !k || x >= line[k - 1][0] - 1e-6);

// The distance along a line to each of its points.
/** @type {(line: Point[]) => number[]} */
export function lengthsAlong(line) {
  let length = 0;
  return line.map((point, k) => (length += k && distance(line[k - 1], point)));
}

// The points of a line at these rising `places`, where `knots` are the places of its own points.
/** @type {(line: Point[], knots: number[], places: number[]) => Point[]} */
export function pointsAt(line, knots, places) {
  let k = 0;
  return places.map((place) => {
    while (k < line.length - 2 && knots[k + 1] < place) k += 1;
    const share = (place - knots[k]) / (knots[k + 1] - knots[k]) || 0;
    return between(line[k], line[k + 1] ?? line[k], Math.min(Math.max(share, 0), 1));
  });
}

// The point of a line that is nearest to another: its place, as a segment's index plus a share of it, and its distance.
/** @type {(line: Point[], target: Point) => { place: number, gap: number }} */
export function nearestOn(line, target) {
  let best = { place: 0, gap: distance(line[0], target) };
  for (let k = 1; k < line.length; k += 1) {
    const [a, b] = [line[k - 1], line[k]];
    const along = a.reduce((sum, start, axis) => sum + (target[axis] - start) * (b[axis] - start), 0) / distance(a, b) ** 2;
    const share = Math.min(Math.max(along || 0, 0), 1);
    const gap = distance(between(a, b, share), target);
    if (gap < best.gap) best = { place: k - 1 + share, gap };
  }
  return best;
}

// The part of a line that has been drawn, outwards both ways from its point nearest to `origin`.
/** @type {(line: Point[], origin: Point, share: number) => Point[]} */
export function spread(line, origin, share) {
  const [lengths, { place }] = [lengthsAlong(line), nearestOn(line, origin)];
  const middle = between([lengths[Math.floor(place)]], [lengths[Math.ceil(place)]], place % 1)[0];
  const ends = [middle * (1 - share), middle + share * (lengths.at(-1) - middle)];
  const [first, last] = pointsAt(line, lengths, ends);
  return [first, ...line.filter((_, k) => ends[0] < lengths[k] && lengths[k] < ends[1]), last];
}

// Two graphs over the same stretch: each height moves straight up or down. Null if they are not such a pair.
/** @type {(from: Point[], to: Point[], share: number) => Point[] | null} */
export function graphBetween(from, to, share) {
  const isAligned = (/** @type {number} */ end) => Math.abs(from.at(end)[0] - to.at(end)[0]) < 2;
  if (!isGraph(from) || !isGraph(to) || !isAligned(0) || !isAligned(-1)) return null;
  const xs = [...from, ...to].map(([x]) => x).sort((a, b) => a - b);
  const [low, high] = [from, to].map((line) => pointsAt(line, line.map(([x]) => x), xs));
  return low.map((point, k) => between(point, high[k], share));
}

// Any two lines or outlines, with their points paired so that they have least far to go.
/** @type {(from: Point[], to: Point[], share: number, isClosed: boolean) => Point[]} */
export function outlineBetween(from, to, share, isClosed) {
  const [a, b] = [from, to].map((line) => (from.length === to.length && line.length <= RESAMPLED ? line : evenly(line, isClosed)));
  const turns = isClosed ? a.map((_, k) => [...a.slice(k), ...a.slice(0, k)]) : [a];
  const travel = (/** @type {Point[]} */ line) => line.reduce((sum, point, k) => sum + distance(point, b[k]) ** 2, 0);
  const orders = [...turns, ...turns.map((line) => line.toReversed())].map((line) => ({ line, cost: travel(line) }));
  return orders.reduce((best, each) => (each.cost < best.cost ? each : best)).line.map((point, k) => between(point, b[k], share));
}

/** @type {(line: Point[], isClosed: boolean) => Point[]} */
function evenly(line, isClosed) {
  const whole = isClosed ? [...line, line[0]] : line;
  const lengths = lengthsAlong(whole);
  return pointsAt(whole, lengths, Array.from({ length: RESAMPLED }, (_, k) => (k * lengths.at(-1)) / (RESAMPLED - 1)));
}
