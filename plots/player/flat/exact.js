// Marks that are worked out afresh for each view: graphs and zero sets from their formulas, and marks of a steady size.

import { evaluate } from "../scene/formula.js";
import { between } from "../scene/morph.js";
import { gridOf, isolines, positiveParts } from "./contours.js";

const SUSPECT = 12; // pixels of change between two samples, which may be a jump or a pole

/** @type {(mark: Mark, style: Style, view: { viewport: Viewport, panel: Panel, zoom: number, cell: number }) => Mark} */
export function redrawn(mark, style, { viewport, panel, zoom, cell }) {
  if (mark.graph) return { ...mark, points: graphOf(mark, viewport, panel.domain?.[0] ?? [-Infinity, Infinity]) };
  if (mark.zeros) {
    const grid = gridOf({ program: mark.zeros }, viewport, cell);
    const lines = style.shape === "area" ? positiveParts(grid) : isolines(grid, 0);
    return { ...mark, points: lines.flatMap((line) => [...line.map(viewport.unproject), null]) };
  }
  const anchor = mark.origin?.[0] ?? mark.points[0];
  return anchor ? { ...mark, points: mark.points.map((point) => point && between(anchor, point, 1 / zoom)) } : mark;
}

// The mark's own samples are kept among the new ones: they may have found a well that is narrower than a pixel.
/** @type {(mark: Mark, viewport: Viewport, domain: number[]) => (Point | null)[]} */
export function graphOf({ graph, points }, { ranges, pixelSize }, domain) {
  const [low, high] = [Math.max(ranges[0][0], domain[0]), Math.min(ranges[0][1], domain[1])];
  if (!(low < high)) return [];
  const count = Math.ceil((high - low) / pixelSize[0]);
  const even = Array.from({ length: count + 1 }, (_, k) => (k === count ? high : low + ((high - low) * k) / count));
  const xs = Float64Array.from([...even, ...points.flatMap((point) => (point && low < point[0] && point[0] < high ? [point[0]] : []))]).sort();
  const heights = evaluate(graph, xs);
  const breaks = breaksIn(graph, xs, heights, pixelSize[1]);
  return [...xs].flatMap((x, k) => (!Number.isFinite(heights[k]) ? [null] : breaks.has(k) ? [[x, heights[k]], null] : [[x, heights[k]]]));
}

// The samples after which the graph jumps: halving the interval does not shrink the change across it.
/** @type {(graph: Program, xs: Float64Array, heights: Float64Array, pixel: number) => Set<number>} */
function breaksIn(graph, xs, heights, pixel) {
  const suspects = [...xs.keys()].filter((k) => Math.abs(heights[k + 1] - heights[k]) > SUSPECT * pixel);
  const ends = suspects.map((k) => [[xs[k], heights[k]], [xs[k + 1], heights[k + 1]]]);
  for (let round = 0; round < 30 && ends.length; round += 1) {
    const middles = ends.map(([left, right]) => (left[0] + right[0]) / 2);
    evaluate(graph, middles).forEach((height, k) => {
      ends[k][Math.abs(height - ends[k][0][1]) > Math.abs(ends[k][1][1] - height) ? 1 : 0] = [middles[k], height];
    });
  }
  return new Set(suspects.filter((_, k) => !(Math.abs(ends[k][1][1] - ends[k][0][1]) < (SUSPECT / 2) * pixel)));
}
