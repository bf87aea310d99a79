// Words on a picture: flags for points outside the view, the marks' own labels, and the names of the marks that matter.
// None covers another.

import { shortNumber } from "../format.js";
import { distance, lengthsAlong, pointsAt } from "../scene/morph.js";
import { piecesOf } from "../scene/timeline.js";
import { clipped, grown, isInside, isWithin, signedArea } from "./clipping.js";
import { writeText } from "./paint.js";

const NOTE_HEIGHT = 16;
const INK_CELL = 8; // pixels
const ROOM_FOR_A_NAME = 45_000; // square pixels of picture
const LARGE_SYMBOL = 9;
const LEAST_AREA = 250; // square pixels: a name beside a smaller shape would seem to be of something else
const CLEARING = 7; // round a label that stands on a line
const RING = 20;
const STAYING = 14; // as much as seven cells of ink

// An arrow's tail and tip.
/** @type {(tip: Point, direction: Point) => Point[]} */
export function pointerAt(tip, direction) {
  return [[0, 1].map((axis) => tip[axis] - (22 * direction[axis]) / (Math.hypot(...direction) || 1)), tip];
}

// How much a layer needs its name beside it: 0 for not at all.
/** @type {(layer: Shown) => number} */
function importance({ style, line }) {
  if (style.named === false) return 0;
  if (style.tone === "alarm" && style.opacity === 1) return 5;
  if (style.flagged) return 4;
  if (line || style.named) return 3;
  if (style.shape === "dots") return style.size >= LARGE_SYMBOL ? 2.5 : 0;
  if (style.fill || (style.width >= 2 && style.opacity > 0.45)) return style.tone === "muted" ? 1 : 2;
  return style.opacity > 0.5 ? 0.5 : 0;
}

// A hole runs the other way round, so its area is taken off.
/** @type {(marks: Mark[], style: Style, project: (point: Point) => Point) => boolean} */
function isSpeck(marks, style, project) {
  if (style.shape !== "area" || style.tone === "alarm" || marks[0]?.points[0]?.length !== 2) return false;
  /** @type {(mark: Mark) => number} */
  const areaOf = (mark) => Math.abs(piecesOf([mark], style).reduce((sum, piece) => sum + signedArea(piece.map(project)), 0));
  return marks.every((mark) => areaOf(mark) < LEAST_AREA);
}

export class Notes {
  // `covered` are places that are hidden under something else. Words lean to where they stood in the `last` drawing.
  /** @param {Painter} painter @param {string} font @param {View[]} covered @param {Notes?} last */
  constructor(painter, font, covered = [], last = null) {
    /** @type {Map<string, View>} */
    this.placed = new Map();
    /** @type {Map<string, View>} */
    this.before = last?.placed ?? new Map();
    this.painter = painter;
    this.font = font;
    this.taken = [...covered];
    /** @type {Set<number>} The cells that lines and small symbols pass through. */
    this.inked = new Set();
    painter.context.font = `12px ${font}`;
  }

  /** @param {{ pieces: Point[][], style: Style }[]} shown */
  keepClearOf(shown) {
    const ink = (/** @type {Point} */ [x, y]) => this.inked.add(Math.floor(x / INK_CELL) * 4096 + Math.floor(y / INK_CELL));
    for (const { pieces, style } of shown.filter((layer) => layer.style.opacity > 0.45)) {
      if (style.shape === "dots") {
        const [points, radius] = [pieces.flat().slice(-300), style.size / 2];
        if (style.hollow && style.size >= RING) continue; // what it rings must keep its label
        if (style.size < LARGE_SYMBOL || points.length > 30) points.forEach(ink);
        else this.taken.push(...points.map(([x, y]) => ({ left: x - radius + 3, right: x + radius - 3, top: y - radius, bottom: y + radius })));
      } else if (style.width >= 1.5) {
        for (const piece of pieces.slice(-20)) this.along(piece.slice(-2500), style, INK_CELL).forEach(ink);
      }
    }
  }

  // Points at even distances along what is in view of a line or an outline.
  /** @type {(piece: Point[], style: Style, spacing: number) => Point[]} */
  along(piece, { shape }, spacing) {
    const line = clipped(shape === "area" || shape === "box" ? [...piece, piece[0]] : piece, this.painter.reach, false);
    const lengths = lengthsAlong(line);
    const count = line.length && Math.min(Math.ceil(lengths.at(-1) / spacing), 600);
    const places = Array.from({ length: count || 0 }, (_, k) => ((k + 0.5) * lengths.at(-1)) / count);
    return pointsAt(line, lengths, places).filter((point) => isInside(point, this.painter.view));
  }

  // `pointerTo` gives an arrow on the view's edge for a point beyond it, or null. Returns the number of flags.
  /** @type {(layers: Shown[], project: (point: Point) => Point, pointerTo: (point: Point) => Point[] | null) => number} */
  annotate(layers, project, pointerTo) {
    this.painter.context.font = `600 12px ${this.font}`;
    let flags = 0;
    for (const { marks, style, name } of layers.filter((layer) => layer.style.flagged)) {
      for (const point of marks.flatMap((mark) => mark.points)) {
        const pointer = point && pointerTo(point);
        if (!pointer) continue;
        this.painter.stroke([pointer], { ...style, shape: "arrow", width: 3, opacity: 1 });
        const place = `outside the view: (${point.map((value) => shortNumber(value, 3)).join(", ")})`;
        if (!this.label([pointer[0]], style, `${shortName(name)}, ${place}`, 4)) this.label([pointer[0]], style, place, 4);
        flags += 1;
      }
    }
    for (const { marks, style } of layers) {
      for (const mark of marks) {
        const { label, points } = mark;
        if (!label || !points[0] || pointerTo(points[0]) || isSpeck([mark], style, project)) continue;
        if (!style.centred || !this.centred(project(points[0]), label, style.tone, CLEARING)) this.label([project(points[0])], style, label);
      }
    }
    return flags;
  }

  // Writes the names of as many layers as the picture has room for, and returns them.
  /** @type {(layers: Shown[], project: (point: Point) => Point) => string[]} */
  name(layers, project) {
    const { view, context } = this.painter;
    const most = 3 + ((view.right - view.left) * (view.bottom - view.top)) / ROOM_FOR_A_NAME;
    const worthy = layers.filter((layer) => importance(layer) && layer.marks.length && !layer.marks.at(-1).label);
    /** @type {string[]} */
    const written = [];
    /** @type {Point[]} */
    const symbols = [];
    context.font = `600 12.5px ${this.font}`;
    for (const { name, marks, style } of worthy.sort((a, b) => importance(b) - importance(a))) {
      const text = shortName(name);
      if (written.length + 1 > most || written.includes(text) || isSpeck(marks, style, project)) continue;
      const pieces = piecesOf(style.shape === "trail" ? marks : marks.slice(-40), style).map((piece) => piece.map(project));
      // Of two symbols in one place, the first speaks for both.
      const [symbol] = style.shape === "dots" && pieces.length === 1 ? pieces[0] : [];
      if (symbol && symbols.some((other) => distance(other, symbol) < 2)) continue;
      if (symbol) symbols.push(symbol);
      if (this.nameInside(pieces, style, text)) written.push(text);
      else if (!style.inside && this.label(this.anchorsOf(pieces, style), style, text, style.shape === "dots" ? 2 : 1)) written.push(text);
    }
    return written;
  }

  // Places on a layer's marks that a name could stand beside, the best first.
  /** @type {(pieces: Point[][], style: Style) => Point[]} */
  anchorsOf(pieces, style) {
    if (style.shape === "dots") return pieces.flat().filter((point) => isInside(point, this.painter.view)).slice(-3).reverse();
    const points = style.width ? pieces.slice(-4).flatMap((piece) => this.along(piece, style, 12)) : [];
    const shares = style.shape === "arrow" ? [0.6, 0.95, 0.3] : [0.78, 0.22, 0.64, 0.36, 0.9, 0.1, 0.5];
    return points.length > 1 ? shares.map((share) => points[Math.floor(share * points.length)]) : [];
  }

  // In the middle of a shaded shape, if one is large enough to hold the name.
  /** @type {(pieces: Point[][], style: Style, text: string) => boolean} */
  nameInside(pieces, style, text) {
    if (!style.fill || style.shape === "trail") return false;
    const half = this.widthOf(text) / 2;
    const polygons = pieces.map((piece) => clipped(piece, this.painter.view, true)).filter((polygon) => polygon.length > 2);
    const places = polygons.flatMap((polygon) => {
      const [xs, ys] = [0, 1].map((axis) => polygon.map((point) => point[axis]));
      const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
      if (right - left < 2 * half) return [];
      const middles = [0.5, 0.8, 0.2, 0.93, 0.65, 0.35, 0.1].flatMap((down) => [0.5, 0.25, 0.75, half / (right - left) + 0.02, 0.98 - half / (right - left)].map((across) => [left + across * (right - left), top + down * (bottom - top)]));
      const boxes = middles.map(([x, y]) => ({ left: x - half, right: x + half, top: y - 8, bottom: y + 8 }));
      return boxes.filter((box) => [0, 1, 0.5, 0.25, 0.75].every((share) => [box.top, box.bottom].every((y) => isWithin(polygons, [box.left + 2 * half * share, y]))));
    });
    return this.write(places, text, style.tone);
  }

  /** @param {string} text */
  widthOf(text) {
    return this.painter.context.measureText(text).width;
  }

  /** @type {(pixel: Point, text: string, tone?: string, rim?: number) => boolean} */
  centred([x, y], text, tone = "ink", rim = undefined) {
    const half = this.widthOf(text) / 2;
    return this.write([{ left: x - half, right: x + half, top: y - 8, bottom: y + 8 }], text, tone, rim);
  }

  /** @type {(anchors: Point[], style: Style, text: string, rows?: number) => boolean} */
  label(anchors, style, text, rows = 1) {
    const [{ view }, width, gap] = [this.painter, this.widthOf(text), style.shape === "dots" ? 10 : 6];
    const heights = Array.from({ length: rows }, (_, row) => [-1, 1].map((side) => side * (gap + 6 + NOTE_HEIGHT * row))).flat();
    const places = heights.flatMap((dy) =>
      anchors.flatMap(([x, y]) => {
        const centred = Math.min(Math.max(x - width / 2, view.left + 3), view.right - width - 3);
        return [x + gap, x - gap - width, centred].map((left) => ({ left, right: left + width, top: y + dy - 8, bottom: y + dy + 8 }));
      }),
    );
    return this.write(places, text, style.tone);
  }

  // At the free place that covers least ink, with a leaning to the first. Returns whether there was one.
  /** @type {(places: View[], text: string, tone: string, rim?: number) => boolean} */
  write(places, text, tone, rim) {
    const old = this.before.get(text);
    const leaning = (/** @type {View} */ { left, top }) => (old && Math.hypot(left - old.left, top - old.top) < INK_CELL ? STAYING : 0);
    const costs = places.map((place, index) => (this.isFree(place) ? this.inkUnder(place) + index / 3 - leaning(place) : Infinity));
    const least = Math.min(...costs);
    if (least === Infinity) return false;
    const place = places[costs.indexOf(least)];
    this.taken.push(place);
    this.placed.set(text, place);
    writeText(this.painter, text, place.left, place.top + 8, tone, rim);
    return true;
  }

  /** @param {View} place */
  inkUnder(place) {
    const [left, right, top, bottom] = [place.left, place.right, place.top + 2, place.bottom - 2].map((edge) => Math.floor(edge / INK_CELL));
    let count = 0;
    for (let x = left; x <= right; x += 1) for (let y = top; y <= bottom; y += 1) count += Number(this.inked.has(x * 4096 + y));
    return 2 * count;
  }

  /** @param {View} place */
  isFree(place) {
    const view = grown(this.painter.view, -1);
    const overlaps = (/** @type {View} */ other) =>
      place.left < other.right + 4 && other.left < place.right + 4 && place.top < other.bottom && other.top < place.bottom;
    return isInside([place.left, place.top], view) && isInside([place.right, place.bottom], view) && !this.taken.some(overlaps);
  }
}

// A layer's name may go on to explain itself, after a colon or in brackets. The legend and the pointer give all of it.
/** @type {(name?: string) => string} */
export function shortName(name = "") {
  return name.split(/: | \((?=first|shadow)/)[0];
}
