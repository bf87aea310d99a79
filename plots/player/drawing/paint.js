// Painting marks on a canvas, in pixels. The legend's swatches are painted by the same code as the marks they name.

import { SUBSCRIPT } from "../format.js";
import { clipped, grown, isInside } from "./clipping.js";

/** @type {Record<string, number[]>} */
const DASHES = { solid: [], dash: [7, 5], dot: [2, 4] };
const FAINT = 0.3;
const MOST_FAINT_LINES = 200;

/** @typedef {(path: Context, x: number, y: number, radius: number) => void} Outline */

/** @type {(corners: Point[]) => Outline} */
const polygonSymbol = (corners) => (path, x, y, radius) => {
  corners.forEach(([dx, dy], index) => path[index ? "lineTo" : "moveTo"](x + radius * dx, y + radius * dy));
  path.closePath();
};

/** @type {(count: number, length: (index: number) => number) => Point[]} */
const spokes = (count, length) =>
  Array.from({ length: count }, (_, index) => {
    const angle = (2 * Math.PI * index) / count;
    return [length(index) * Math.sin(angle), -length(index) * Math.cos(angle)];
  });

/** @type {Record<string, Outline>} */
const SYMBOLS = {
  circle(path, x, y, radius) {
    path.moveTo(x + radius, y);
    path.arc(x, y, radius, 0, 2 * Math.PI);
  },
  diamond: polygonSymbol(spokes(4, () => 1.25)),
  square: polygonSymbol([[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]]),
  star: polygonSymbol(spokes(10, (index) => (index % 2 ? 0.5 : 1.15))),
  cross: polygonSymbol([[-1, -3], [1, -3], [1, -1], [3, -1], [3, 1], [1, 1], [1, 3], [-1, 3], [-1, 1], [-3, 1], [-3, -1], [-1, -1]].map(([x, y]) => [x / 3, y / 3])),
  "triangle-up": polygonSymbol(spokes(3, () => 1.2)),
  x(path, x, y, radius) {
    for (const side of [-1, 1]) {
      path.moveTo(x - 0.8 * radius, y - 0.8 * side * radius);
      path.lineTo(x + 0.8 * radius, y + 0.8 * side * radius);
    }
  },
};

// A long run piles hundreds of short pieces on the same pixels, and one of each looks the same.
/** @param {Point[][]} pieces */
function distinct(pieces) {
  if (pieces.length < 100) return pieces;
  /** @type {(piece: Point[], index: number) => string | number} */
  const pixels = (piece, index) => (piece.length > 5 ? index : piece.map(([x, y]) => `${Math.round(x)} ${Math.round(y)}`).join());
  return new Map(pieces.map((piece, index) => [pixels(piece, index), piece])).values();
}

// So many faint lines are a wash, which an even sample of them paints as well, and ten times as fast.
/** @type {(pieces: Point[][], style: Style) => Point[][]} */
function washed(pieces, { shape, opacity }) {
  if (shape !== "line" || opacity > FAINT || pieces.length <= MOST_FAINT_LINES) return pieces;
  const stride = 2 ** Math.ceil(Math.log2(pieces.length / MOST_FAINT_LINES));
  return pieces.filter((_, index) => index % stride === 0 || index >= pieces.length - 10);
}

// Hundreds of bands are slow to fill as one path. Once none overlap, each can be filled alone. Null, if heights differ.
/** @param {Point[][]} boxes */
function unitedBands(boxes) {
  const sides = boxes.map(([[x0, y0], , [x1, y1]]) => ({ left: Math.min(x0, x1), right: Math.max(x0, x1), y0, y1 }));
  if (sides.some(({ y0, y1 }) => y0 !== sides[0].y0 || y1 !== sides[0].y1)) return null;
  /** @type {typeof sides} */
  const bands = [];
  for (const box of sides.sort((a, b) => a.left - b.left)) {
    const last = bands.at(-1);
    if (last && box.left <= last.right) last.right = Math.max(last.right, box.right);
    else bands.push(box);
  }
  return bands.map(({ left, right, y0, y1 }) => [[left, y0], [right, y0], [right, y1], [left, y1]]);
}

// A long line needs no two corners in one pixel.
/** @param {Point[]} points */
function thinned(points) {
  if (points.length < 100) return points;
  /** @type {Point?} */
  let last = null;
  return points.filter((point) => {
    if (last && Math.abs(point[0] - last[0]) + Math.abs(point[1] - last[1]) < 0.5) return false;
    last = point;
    return true;
  });
}

/** @type {(style: Style, weight: number) => Style} */
export function thickened(style, weight) {
  return { ...style, width: weight * style.width, size: Math.sqrt(weight) * style.size };
}

/** @param {string} colour */
export function channelsOf(colour) {
  return [1, 3, 5].map((place) => parseInt(colour.slice(place, place + 2), 16));
}

// With a rim of paper, so that it can be read on anything. `y` is the height of its middle.
/** @type {(painter: Painter, text: string, x: number, y: number, tone: string, rim?: number) => void} */
export function writeText({ context, palette }, text, x, y, tone, rim = 4) {
  Object.assign(context, { globalAlpha: 0.85, strokeStyle: palette.paper, fillStyle: palette[tone], lineWidth: rim, textBaseline: "middle" });
  setType(context, "strokeText", text, x, y);
  context.globalAlpha = 1;
  setType(context, "fillText", text, x, y);
}

// Subscripts are smaller and lower. So the text is never wider than it measures with its underscores.
/** @type {(context: Context, how: "fillText" | "strokeText", text: string, x: number, y: number) => void} */
export function setType(context, how, text, x, y) {
  if (!text.includes("_")) return context[how](text, x, y);
  const { font } = context;
  const [pixels] = font.match(/[\d.]+(?=px)/);
  text.split(SUBSCRIPT).forEach((part, place) => {
    const isLow = place % 2 === 1;
    context.font = isLow ? font.replace(`${pixels}px`, `${0.75 * Number(pixels)}px`) : font;
    const blank = part.match(/^ */)[0]; // SVG would drop it
    if (part.trim()) context[how](part.slice(blank.length), x + context.measureText(blank).width, isLow ? y + 0.3 * Number(pixels) : y);
    x += context.measureText(part).width;
  });
  context.font = font;
}

export class Painter {
  /** @param {Context} context @param {View} view @param {Palette} palette */
  constructor(context, view, palette, overshoot = 12) {
    this.context = context;
    this.palette = palette;
    this.view = view;
    this.reach = grown(view, overshoot);
    context.lineJoin = "round";
  }

  // Nothing that `paint` does reaches beyond the view.
  /** @param {() => void} paint */
  withinView(paint) {
    const { context, view } = this;
    context.save();
    context.beginPath();
    context.rect(view.left, view.top, view.right - view.left, view.bottom - view.top);
    context.clip();
    paint();
    context.restore();
  }

  // The three passes keep shading beneath every line, and lines beneath every symbol.
  /** @type {(layers: { pieces: Point[][], style: Style }[], beneath: number) => void} */
  layers(layers, beneath) {
    for (const { pieces, style } of layers) this.shade(pieces, style, beneath);
    for (const { pieces, style } of layers) this.stroke(pieces, style);
    for (const { pieces, style } of layers) this.symbols(pieces, style);
  }

  /** @type {(pieces: Point[][], style: Style, beneath: number) => void} */
  shade(pieces, style, beneath) {
    if (!style.fill) return;
    const floor = beneath > 0 ? this.reach.bottom : this.reach.top;
    const closeBelow = (/** @type {Point[]} */ piece) => [[piece[0][0], floor], ...piece, [piece.at(-1)[0], floor]];
    this.use(style, style.fill);
    const bands = style.shape === "box" && pieces.length > 20 && unitedBands(pieces);
    if (bands) for (const band of bands) this.fill([band]);
    else this.fill(style.shape === "trail" ? pieces.map(closeBelow) : pieces);
  }

  /** @type {(pieces: Point[][], style: Style) => void} */
  stroke(pieces, style) {
    if (style.shape === "dots" || !style.width) return;
    this.use(style, style.opacity);
    this.context.setLineDash(DASHES[style.dash]);
    const isClosed = style.shape === "area" || style.shape === "box";
    // One path for all would be rasterised as a whole, which is slow where thousands of long lines cross.
    for (const piece of style.shape === "arrow" ? pieces.map((each) => this.arrow(each, style)) : distinct(washed(pieces, style))) {
      this.strokePiece(piece, isClosed);
    }
    this.context.setLineDash([]);
  }

  /** @type {(pieces: Point[][], style: Style) => void} */
  symbols(pieces, style) {
    if (!style.size || !style.opacity) return;
    const points = style.shape === "dots" ? pieces.flat() : pieces.slice(-1).map((piece) => piece.at(-1));
    const painted = new Set();
    for (const point of points) {
      const pixel = Math.round(point[0]) * 16384 + Math.round(point[1]);
      if (isInside(point, this.reach) && !painted.has(pixel)) this.symbol(point, style);
      painted.add(pixel);
    }
  }

  /** @type {(point: Point, style: Style) => void} */
  symbol([x, y], style) {
    const { context } = this;
    context.beginPath();
    SYMBOLS[style.symbol](context, x, y, style.size / 2);
    const isOutline = style.hollow || style.symbol === "x";
    const width = style.symbol === "x" ? style.size / 4.5 : 2;
    if (style.size >= 9) {
      // A rim of paper keeps a large symbol apart from whatever it covers.
      Object.assign(context, { globalAlpha: style.opacity, strokeStyle: this.palette.paper, lineWidth: isOutline ? width + 2 : 2.5 });
      context.stroke();
    }
    this.use(style, style.opacity);
    context.lineWidth = width;
    isOutline ? context.stroke() : context.fill();
  }

  // Paints the head, and returns the shaft.
  /** @type {(ends: Point[], style: Style) => Point[]} */
  arrow([tail, tip = tail], style) {
    const length = Math.hypot(tip[0] - tail[0], tip[1] - tail[1]);
    if (length < 4 || !isInside(tip, this.reach)) return [tail, tip];
    const [dx, dy] = [(tip[0] - tail[0]) / length, (tip[1] - tail[1]) / length];
    const head = Math.min(7 + 2 * style.width, 0.6 * length);
    const neck = [tip[0] - head * dx, tip[1] - head * dy];
    const barb = (/** @type {number} */ side) => [neck[0] - 0.42 * side * head * dy, neck[1] + 0.42 * side * head * dx];
    this.fill([[tip, barb(1), barb(-1)]]);
    return [tail, neck];
  }

  /** @type {(piece: Point[], isClosed: boolean) => void} */
  strokePiece(piece, isClosed) {
    const { context } = this;
    context.beginPath();
    for (const [x, y] of thinned(clipped(piece, this.reach, isClosed))) context.lineTo(x, y);
    if (isClosed) context.closePath();
    context.stroke();
  }

  /** @param {Point[][]} polygons */
  fill(polygons) {
    const { context } = this;
    context.beginPath();
    for (const polygon of polygons) {
      thinned(clipped(polygon, this.reach, true)).forEach(([x, y], index) => context[index ? "lineTo" : "moveTo"](x, y));
    }
    context.fill();
  }

  /** @type {(style: Style, opacity: number) => void} */
  use(style, opacity) {
    const colour = this.palette[style.tone];
    Object.assign(this.context, { globalAlpha: opacity, strokeStyle: colour, fillStyle: colour, lineWidth: style.width });
  }
}
