// What is under the pointer: a mark's name and numbers.

import { isWithin } from "../drawing/clipping.js";
import { shortNumber } from "../format.js";
import { between, nearestOn } from "../scene/morph.js";
import { piecesOf } from "../scene/timeline.js";

const REACH = 7; // pixels beyond a mark's edge
const SYMBOL_FIRST = 100; // so that any symbol in reach beats any line, and any line beats shading

/** @type {(axis: Axis, index: number) => string} */
const nameOf = ({ title }, index) => title.split(/ \(| {2}|, /)[0] || ["across", "value", "height"][index];

// An axis with no title and no ticks only spreads the marks out.
/** @type {(axis: Axis) => boolean} */
const isBlank = ({ title, names }) => !title && names.length === 1 && !names[0];

// Only digits that the scene holds are given: nine beyond the axis's span, or six on a log axis.
/** @type {(axis: Axis, value: number) => string} */
function written({ names, log, range }, value) {
  if (names[Math.round(value)]) return names[Math.round(value)];
  return shortNumber(value, log ? 6 : Math.min(Math.max(7, 4 + Math.ceil(Math.log10(Math.abs(value) / (range[1] - range[0])))), 15));
}

/** @type {(axes: Axis[], point: Point) => string} */
export function coordinates(axes, point) {
  return axes.flatMap((axis, index) => (isBlank(axis) ? [] : [`${nameOf(axis, index)} = ${written(axis, point[index])}`])).join(", ");
}

// `project` gives null for a point that is out of sight. `here` is the pointer's own place, where that has a meaning.
/** @type {(layers: Shown[], panel: Panel, pixel: Point, project: (point: Point) => Point | null, here?: Point) => Hit | null} */
export function markAt(layers, { axes, beneath, bare }, pixel, project, here) {
  /** @type {(Hit & { rank: number }) | null} */
  let best = null;
  for (const { name, style, marks } of layers.filter((layer) => layer.name)) {
    const isClosed = style.shape === "area" || style.shape === "box";
    for (const group of style.shape === "trail" ? [marks] : marks.map((mark) => [mark])) {
      /** @type {(rank: number, numbers: () => string, at?: Point) => void} */
      const offer = (rank, numbers, at) => {
        if (!best || rank <= best.rank) best = { rank, name, style, pixel: at, item: group[0].item, details: group[0].hint ? [group[0].hint] : [group[0].label, bare ? "" : numbers()].filter(Boolean) };
      };
      const pieces = piecesOf(group, style).map((piece) => piece.filter(project)).filter((piece) => piece.length);
      const outlines = pieces.map((piece) => piece.map(project));
      for (const point of style.shape === "dots" ? pieces.flat() : []) {
        const [x, y] = project(point);
        const gap = Math.hypot(x - pixel[0], y - pixel[1]);
        // Of symbols on one spot the largest is meant, since it is the one that is seen.
        if (gap <= style.size / 2 + REACH) offer(gap - style.size / 4, () => coordinates(axes, point), [x, y]);
      }
      if (style.shape === "dots") continue;
      pieces.forEach((piece, index) => {
        const [line, seen] = [piece, outlines[index]].map((points) => (isClosed ? [...points, points[0]] : points));
        const { place, gap } = nearestOn(seen, pixel);
        if (!style.width || gap > style.width / 2 + REACH) return;
        // Between two points of a path or a chart nothing was computed.
        const at = style.shape === "trail" && !style.fill ? Math.round(place) : place;
        const [point, spot] = [line, seen].map((points) => between(points[Math.floor(at)], points[Math.ceil(at)], at % 1));
        offer(SYMBOL_FIRST + gap, () => extent(style, piece, axes) || coordinates(axes, point), spot);
      });
      const floor = beneath * 1e6;
      const shaded = style.shape === "trail" ? outlines.map((line) => [[line[0][0], floor], ...line, [line.at(-1)[0], floor]]) : outlines;
      if (style.fill && isWithin(shaded, pixel)) offer(2 * SYMBOL_FIRST, () => extent(style, pieces[0], axes) || (here ? coordinates(axes, here) : ""));
    }
  }
  return best;
}

// The item that a click here chooses. Of boxes only the inside counts, since two may share a side.
/** @type {(layers: Shown[], panel: Panel, pixel: Point, project: (point: Point) => Point | null) => number | undefined} */
export function itemAt(layers, panel, pixel, project) {
  const items = layers.map((layer) => ({ ...layer, style: { ...layer.style, width: 0 }, marks: layer.marks.filter((mark) => mark.item !== undefined) }));
  return markAt(items.filter((layer) => layer.marks.length), panel, pixel, project)?.item;
}

// An arrow's ends, or a box's sides; but not those that only stand for "right across the picture".
/** @type {(style: Style, piece: Point[], axes: Axis[]) => string} */
function extent({ shape }, piece, axes) {
  if (shape === "arrow") return `from ${coordinates(axes, piece[0])} to ${coordinates(axes, piece.at(-1))}`;
  if (shape !== "box") return "";
  const sides = axes.map((axis, index) => {
    const [low, high] = [Math.min, Math.max].map((end) => end(...piece.map((point) => point[index])));
    if (isBlank(axis) || (low < axis.range[0] && high > axis.range[1])) return "";
    const [from, to] = [written(axis, low), written(axis, high)];
    return `${nameOf(axis, index)} ${from === to ? `= ${from}` : `from ${from} to ${to}`}`;
  });
  return sides.filter(Boolean).join(", ");
}
