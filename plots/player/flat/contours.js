// Level curves of a function that is sampled every few pixels, by marching squares.

import { roundestBetween } from "../drawing/ticks.js";
import { sampled } from "../scene/formula.js";

const MOST_WORK = 1.5e6; // operations for one grid
const LARGEST_BAND = 0.16; // of the view: when zoomed in, a band that covers more gets a contour down its middle

/** @typedef {{ z: Float64Array, columns: number, rows: number, left: number, top: number, cell: number }} Grid */

// It reaches two cells beyond the view.
/** @type {(field: Parameters<typeof sampled>[0], viewport: Viewport, finest: number) => Grid} */
export function gridOf(field, { area, unproject }, finest) {
  const [width, height] = [area.right - area.left, area.bottom - area.top];
  const cell = finest * Math.max(1, Math.sqrt((width * height * (field.program?.length ?? 10)) / MOST_WORK) / 3);
  const [columns, rows] = [width, height].map((size) => Math.ceil(size / cell) + 5);
  const [left, top] = [area.left - 2 * cell, area.top - 2 * cell];
  const xs = Array.from({ length: columns }, (_, k) => unproject([left + k * cell, top])[0]);
  const ys = Array.from({ length: rows }, (_, k) => unproject([left, top + k * cell])[1]);
  return { z: sampled(field, xs, ys), columns, rows, left, top, cell };
}

// Lines in pixels, each with the higher ground on the same hand. A loop ends where it began.
/** @type {(grid: Grid, level: number) => Point[][]} */
export function isolines({ z, columns, rows, left, top, cell }, level) {
  /** @type {Map<number, number>} From edge to edge. Edge 2k leads from node k to the right, and 2k + 1 down. */
  const next = new Map();
  for (let row = 0; row < rows - 1; row += 1) {
    for (let k = row * columns, end = k + columns - 1; k < end; k += 1) {
      const isHigh = z[k] > level;
      if (z[k + 1] > level === isHigh && z[k + columns] > level === isHigh && z[k + columns + 1] > level === isHigh) continue;
      const corners = [z[k], z[k + 1], z[k + columns + 1], z[k + columns]];
      const mean = (corners[0] + corners[1] + corners[2] + corners[3]) / 4;
      if (!Number.isFinite(mean)) continue;
      const edges = [2 * k, 2 * k + 3, 2 * (k + columns), 2 * k + 1];
      const crossed = [0, 1, 2, 3].filter((side) => corners[side] > level !== corners[(side + 1) % 4] > level);
      // At a saddle, the middle of the cell says which corners are joined.
      const turn = mean > level ? 1 : crossed.length - 1;
      crossed.forEach((side, index) => corners[side] > level && next.set(edges[side], edges[crossed[(index + turn) % crossed.length]]));
    }
  }
  const pointOn = (/** @type {number} */ edge) => {
    const [k, isDown] = [edge >> 1, edge & 1];
    const share = (level - z[k]) / (z[k + (isDown ? columns : 1)] - z[k]);
    return [left + cell * ((k % columns) + (1 - isDown) * share), top + cell * (Math.floor(k / columns) + isDown * share)];
  };
  const reached = new Set(next.values());
  const starts = [...[...next.keys()].filter((edge) => !reached.has(edge)), ...next.keys()];
  return starts.flatMap((edge) => {
    if (!next.has(edge)) return [];
    const line = [pointOn(edge)];
    for (let to = next.get(edge); next.delete(edge); edge = to, to = next.get(edge)) line.push(pointOn(to));
    return [line];
  });
}

// The outlines of where the function is above 0 or has no value. Holes run the other way round.
/** @type {(grid: Grid) => Point[][]} */
export function positiveParts(grid) {
  const { z, columns } = grid;
  const largest = z.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 1e-300);
  const isRim = (/** @type {number} */ k) => k < columns || k >= z.length - columns || (k + 1) % columns < 2;
  return isolines({ ...grid, z: z.map((value, k) => (isRim(k) || value === -Infinity ? -largest : value < Infinity ? value : largest)) }, 0);
}

// The share of the rising `values` that are below a level.
/** @type {(values: ArrayLike<number>, level: number) => number} */
export function shareBelow(values, level) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < level) low = middle + 1;
    else high = middle;
  }
  return low / values.length;
}

// Finer levels for a view with these rising `values`. Where a band is split depends only on its ends, so as the view
// changes, contours come and go but never move.
/** @type {(levels: number[], values: ArrayLike<number>) => number[]} */
export function refinedLevels(levels, values) {
  const [least, most, all] = [values[0], values[values.length - 1], [...levels]];
  if (!(most - least > 1e-13 * Math.max(Math.abs(least), Math.abs(most)))) return [];
  for (let gap = all[1] - all[0]; all[0] > least; gap *= 2) all.unshift(roundestBetween(all[0] - 2 * gap, all[0]));
  for (let gap = all.at(-1) - all.at(-2); all.at(-1) < most; gap *= 2) all.push(roundestBetween(all.at(-1), all.at(-1) + 2 * gap));
  /** @type {(low: number, high: number) => number[]} */
  const within = (low, high) => {
    const isWide = shareBelow(values, high) - shareBelow(values, low) > LARGEST_BAND && high - low > 1e-3 * (most - least);
    const middle = roundestBetween(low, high);
    return isWide && low < middle && middle < high ? [...within(low, middle), middle, ...within(middle, high)] : [];
  };
  return all.flatMap((level, k) => (k ? [...within(all[k - 1], level), level] : [level])).filter((level) => least < level && level < most);
}
