// A function behind a flat picture: darker where it is higher, with contours that bear their values.

import { element } from "../dom.js";
import { cornersOf, grown, isInside } from "../drawing/clipping.js";
import { channelsOf, writeText } from "../drawing/paint.js";
import { shortNumber } from "../format.js";
import { gridOf, isolines, refinedLevels, shareBelow } from "./contours.js";

export const CONTOUR = { shape: "line", tone: "muted", width: 0.6, opacity: 0.85, dash: "solid" };
const COARSEST = 110; // pixels between the samples of a field with no formula, beyond which contours would be guesses
const SHADES = 32;

// `cell` is the distance between samples, in pixels. Returns the places that it wrote on.
/** @type {(painter: Painter, viewport: Viewport, panel: Panel, how: { cell: number, isZoomed: boolean, font?: string }) => View[]} */
export function paintBackdrop(painter, viewport, { backdrop, domain }, { cell, isZoomed, font }) {
  const { area, pixelSize } = viewport;
  if (!backdrop.program && (backdrop.x.at(-1) - backdrop.x[0]) / backdrop.x.length / pixelSize[0] > COARSEST) {
    painter.context.font = `12px ${font}`;
    if (font) writeText(painter, "The contours are not known at this scale.", area.left + 8, area.bottom - 12, "muted");
    return [];
  }
  const grid = gridOf(backdrop, viewport, cell);
  const stride = 1 + 2 * Math.floor(grid.z.length / 3000);
  const values = grid.z.filter((value, k) => k % stride === 0 && Number.isFinite(value)).sort();
  if (!values.length) return [];
  const levels = isZoomed && backdrop.program ? refinedLevels(backdrop.levels, values) : backdrop.levels;
  const contours = levels.map((level) => ({ level, lines: isolines(grid, level) }));
  painter.withinView(() => {
    shade(painter, grid, values);
    for (const { lines } of contours) painter.stroke(lines, CONTOUR);
    if (domain) veilOutside(painter, [0, 1].map((end) => viewport.project(domain.map((side) => side[end]))));
  });
  return font ? writeLevels(painter, contours, font) : [];
}

// By each value's rank in the view, so that the shades spread evenly at any scale.
/** @type {(painter: Painter, grid: import("./contours.js").Grid, values: Float64Array) => void} */
function shade({ context, palette }, { z, columns, rows, left, top, cell }, values) {
  const knots = Array.from({ length: SHADES + 1 }, (_, k) => values[Math.round((k * (values.length - 1)) / SHADES)]);
  const [low, high] = [palette.low, palette.high].map(channelsOf);
  const image = new ImageData(columns, rows);
  z.forEach((value, k) => {
    if (!Number.isFinite(value)) return;
    const above = Math.min(Math.max(Math.round(shareBelow(knots, value) * knots.length), 1), SHADES);
    const rank = (above - 1 + Math.min(Math.max((value - knots[above - 1]) / (knots[above] - knots[above - 1]) || 0, 0), 1)) / SHADES;
    for (let channel = 0; channel < 3; channel += 1) image.data[4 * k + channel] = low[channel] + 0.8 * rank * (high[channel] - low[channel]);
    image.data[4 * k + 3] = 255;
  });
  const canvas = element("canvas", { width: columns, height: rows });
  canvas.getContext("2d").putImageData(image, 0, 0);
  context.globalAlpha = 1;
  context.drawImage(canvas, left - cell / 2, top - cell / 2, columns * cell, rows * cell);
}

// Each value stands where its contour comes nearest to the view's falling diagonal, in its lower half if it can.
/** @type {(painter: Painter, contours: { level: number, lines: Point[][] }[], font: string) => View[]} */
function writeLevels(painter, contours, font) {
  const { context, view } = painter;
  const inner = grown(view, -24);
  const offGuide = (/** @type {Point} */ [x, y]) => {
    const [across, down] = [(x - view.left) / (view.right - view.left), (y - view.top) / (view.bottom - view.top)];
    return Math.abs(across - down) + (across < 0.5 ? 0.03 : 0);
  };
  /** @type {View[]} */
  const taken = [];
  context.font = `10.5px ${font}`;
  for (const { level, lines } of contours) {
    const points = lines.filter((line) => line.length > 40).flat().filter((point) => isInside(point, inner) && point[1] > view.top + 60);
    if (!points.length) continue;
    const [x, y] = points.reduce((best, point) => (offGuide(point) < offGuide(best) ? point : best));
    const text = shortNumber(level, 14);
    const half = context.measureText(text).width / 2;
    if (x + half > view.right || x - half < view.left || taken.some((place) => isInside([x, y], grown(place, half + 6)))) continue;
    taken.push({ left: x - half, right: x + half, top: y - 5, bottom: y + 5 });
    writeText(painter, text, x - half, y, "muted", 3);
  }
  return taken;
}

/** @type {(painter: Painter, corners: Point[]) => void} */
function veilOutside(painter, [[left, bottom], [right, top]]) {
  painter.shade([cornersOf(painter.reach), [[left, top], [left, bottom], [right, bottom], [right, top]]], { shape: "area", tone: "paper", fill: 0.62, opacity: 1 }, 1);
}
