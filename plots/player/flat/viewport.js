// Which part of the plane a flat picture shows, and where on the screen.
// A window is [[left, right], [bottom, top]] in scale units: the values themselves, or their logarithms on a log axis.

import { clipped, grown } from "../drawing/clipping.js";

const MOST_ZOOM = 1e6; // the scene's numbers have digits enough for this

/** @type {(axis: Axis, value: number) => number} */
export const toScale = (axis, value) => (axis.log ? Math.log10(value) : value);
/** @type {(side: number[]) => number} */
export const spanOf = ([low, high]) => high - low;

export class Viewport {
  /** @param {Axis[]} axes @param {View} area @param {Ranges} ranges */
  constructor(axes, area, ranges) {
    this.axes = axes;
    this.area = area;
    this.ranges = ranges;
    const [[left, right], [bottom, top]] = ranges;
    const [across, up] = [(area.right - area.left) / (right - left), (area.top - area.bottom) / (top - bottom)];
    /** @type {(point: Point) => Point} */
    this.project = ([x, y]) => [area.left + (toScale(axes[0], x) - left) * across, area.bottom + (toScale(axes[1], y) - bottom) * up];
    /** @type {(pixel: Point) => Point} */
    this.scaleAt = ([x, y]) => [left + (x - area.left) / across, bottom + (y - area.bottom) / up];
    /** @type {(pixel: Point) => Point} */
    this.unproject = (pixel) => this.scaleAt(pixel).map((value, axis) => (axes[axis].log ? 10 ** value : value));
    /** @type {(line: Point[]) => Point[]} */
    this.clip = (line) => clipped(line, grown(area, 12), false);
    this.pixelSize = [1 / across, -1 / up];
  }

  // The point at a pixel, with no more digits than a pixel can tell apart.
  /** @type {(pixel: Point) => Point} */
  roundPointAt(pixel) {
    return this.unproject(pixel).map((value, axis) => {
      const decimals = Math.ceil(-Math.log10(this.pixelSize[axis]));
      return this.axes[axis].log ? Number(value.toPrecision(4)) : Number(value.toFixed(Math.min(Math.max(decimals, 0), 100)));
    });
  }
}

// The window that shows these ranges in an area, below `headroom` pixels; with `trueAngles`, at one scale on both axes.
/** @type {(ranges: Ranges, area: View, trueAngles: boolean, headroom?: number) => Ranges} */
export function fitted(ranges, area, trueAngles, headroom = 0) {
  const room = [area.right - area.left, area.bottom - area.top - headroom];
  const needed = ranges.map((side, axis) => spanOf(side) / room[axis]);
  return ranges.map(([low, high], axis) => {
    const perPixel = trueAngles ? Math.max(...needed) : needed[axis];
    const spare = (perPixel * room[axis] - (high - low)) / 2;
    return [low - spare, high + spare + axis * headroom * perPixel];
  });
}

/** @type {(whole: Ranges) => number} */
export function mostZoom(whole) {
  return Math.max(1, Math.min(MOST_ZOOM, ...whole.map((side) => (1e11 * spanOf(side)) / Math.max(...side.map(Math.abs)))));
}

// Magnified about a point, then shifted; never wider than `whole`, and never outside it.
/** @type {(ranges: Ranges, whole: Ranges, factor: number, about: Point, shift?: Point) => Ranges} */
export function magnified(ranges, whole, factor, about, shift = [0, 0]) {
  const zoom = spanOf(whole[0]) / spanOf(ranges[0]);
  const change = Math.min(Math.max(zoom * factor, 1), mostZoom(whole)) / zoom;
  return ranges.map((side, axis) => {
    const [span, low] = [spanOf(side) / change, about[axis] + (side[0] - about[axis]) / change + shift[axis]];
    const kept = Math.max(Math.min(low, whole[axis][1] - span), whole[axis][0]);
    return [kept, kept + span];
  });
}

// Part of the way from one window to another. The width changes by a steady ratio, about the one point that stays put.
/** @type {(from: Ranges, to: Ranges, share: number) => Ranges} */
export function towards(from, to, share) {
  return from.map((side, axis) => {
    const ratio = spanOf(to[axis]) / spanOf(side);
    const way = Math.abs(ratio - 1) < 1e-6 ? share : (ratio ** share - 1) / (ratio - 1);
    return side.map((end, k) => end + way * (to[axis][k] - end));
  });
}

// Whether two windows differ by less than about a pixel.
/** @type {(a: Ranges, b: Ranges) => boolean} */
export function isSameWindow(a, b) {
  return a.every((side, axis) => side.every((end, k) => Math.abs(end - b[axis][k]) < 2e-3 * spanOf(side)));
}
