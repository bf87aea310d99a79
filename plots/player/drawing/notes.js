// Words on a picture: labels beside marks, and flags for points outside the view. None covers another.

import { shortNumber } from "../dom.js";
import { isInside } from "./clipping.js";

const NOTE_HEIGHT = 16;

// An arrow's tail and tip.
/** @type {(tip: Point, direction: Point) => Point[]} */
export function pointerAt(tip, direction) {
  return [[0, 1].map((axis) => tip[axis] - (22 * direction[axis]) / (Math.hypot(...direction) || 1)), tip];
}

export class Notes {
  /** @param {Painter} painter @param {string} font */
  constructor(painter, font) {
    this.painter = painter;
    this.font = font;
    /** @type {View[]} */
    this.taken = [];
    Object.assign(painter.context, { font: `12px ${font}`, textBaseline: "middle" });
  }

  // `pointerTo` gives an arrow on the view's edge for a point beyond it, or null. Returns the number of flags.
  /** @type {(layers: Shown[], project: (point: Point) => Point, pointerTo: (point: Point) => Point[] | null) => number} */
  annotate(layers, project, pointerTo) {
    this.painter.context.font = `600 12px ${this.font}`;
    let flags = 0;
    for (const { marks, style } of layers.filter((layer) => layer.style.flagged)) {
      for (const point of marks.flatMap((mark) => mark.points)) {
        const pointer = point && pointerTo(point);
        if (!pointer) continue;
        this.painter.stroke([pointer], { ...style, shape: "arrow", width: 3, opacity: 1 });
        this.label(pointer[0], style, `outside the view: (${point.map((value) => shortNumber(value, 3)).join(", ")})`, 4);
        flags += 1;
      }
    }
    for (const { marks, style } of layers) {
      for (const { label, points } of marks) {
        if (label && points[0] && !pointerTo(points[0])) this.label(project(points[0]), style, label);
      }
    }
    return flags;
  }

  /** @param {string} text */
  widthOf(text) {
    return this.painter.context.measureText(text).width;
  }

  /** @type {(pixel: Point, text: string) => void} */
  centred([x, y], text) {
    const half = this.widthOf(text) / 2;
    this.write([{ left: x - half, right: x + half, top: y - 8, bottom: y + 8 }], text, "ink");
  }

  /** @type {(pixel: Point, style: Style, text: string, tries?: number) => void} */
  label([x, y], style, text, tries = 1) {
    const [{ view }, width] = [this.painter, this.widthOf(text)];
    const sides = [x + 12, x - 12 - width];
    const places = [];
    for (let row = 0; row < tries; row += 1) {
      for (const dy of [-13 - NOTE_HEIGHT * row, 13 + NOTE_HEIGHT * row]) {
        const centred = Math.min(Math.max(x - width / 2, view.left + 2), view.right - width - 2);
        places.push(...[...sides, centred].map((left) => ({ left, right: left + width, top: y + dy - 8, bottom: y + dy + 8 })));
      }
    }
    this.write(places, text, style.tone);
  }

  // At the first of the places that is free, if any is.
  /** @type {(places: View[], text: string, tone: string) => void} */
  write(places, text, tone) {
    const { context, palette } = this.painter;
    const place = places.find((each) => this.isFree(each));
    if (!place) return;
    this.taken.push(place);
    Object.assign(context, { globalAlpha: 1, strokeStyle: palette.paper, fillStyle: palette[tone], lineWidth: 4 });
    context.strokeText(text, place.left, place.top + 8);
    context.fillText(text, place.left, place.top + 8);
  }

  /** @param {View} place */
  isFree(place) {
    const { view } = this.painter;
    const overlaps = (/** @type {View} */ other) =>
      place.left < other.right + 4 && other.left < place.right + 4 && place.top < other.bottom && other.top < place.bottom;
    return isInside([place.left, place.top], view) && isInside([place.right, place.bottom], view) && !this.taken.some(overlaps);
  }
}
