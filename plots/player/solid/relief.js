// The solid part of a solid picture: the function's surface, and the marks that have faces.

import { signedArea } from "../drawing/clipping.js";
import { channelsOf } from "../drawing/paint.js";
import { heightsOf } from "../scene/formula.js";
import { piecesOf } from "../scene/timeline.js";
import { Raster, TOUCHING, lit, planeOf } from "./raster.js";

const SURFACE_OPACITY = 0.6;
const CONTOUR_INK = 0.55;
const FORBIDDEN_INK = 0.3;
const LINE_STRIDE = 3; // pixels between the places where a line is tested for being hidden

// Each value's rank among uneven levels: 2.5 is halfway from level 2 to 3.
/** @type {(values: Column, levels: number[]) => Column} */
export function ranksOf(values, levels) {
  return values.map((value) => {
    if (value === null) return null;
    let below = 0;
    while (below < levels.length - 2 && levels[below + 1] < value) below += 1;
    const rank = below + (value - levels[below]) / (levels[below + 1] - levels[below]);
    return Math.min(Math.max(rank, -1.5), levels.length + 0.5);
  });
}

export class Relief {
  /** @param {Camera} camera @param {Panel} panel @param {Look} look @param {boolean} isHasty */
  constructor(camera, { backdrop, beneath }, { palette, zoom }, isHasty) {
    this.isHasty = isHasty;
    this.camera = camera;
    this.beneath = beneath;
    this.palette = palette;
    this.alarm = channelsOf(palette.alarm);
    /** @type {Mark[]} */
    this.filled = [];
    const raster = () => new Raster(camera.width, camera.height, zoom, isHasty);
    this.surface = raster();
    this.opaque = raster();
    this.whole = raster();
    if (backdrop) this.drawSurface(backdrop);
  }

  // With the same contours as the map: a fourth coordinate is the rank among their levels, and a fifth the constraints' excess.
  /** @param {Field} backdrop */
  drawSurface(backdrop) {
    const [{ x, y }, z] = [backdrop, heightsOf(backdrop)];
    const ranks = ranksOf(z, backdrop.levels);
    const nodes = z.map((height, k) => height !== null && [...this.camera.inCube([x[k % x.length], y[Math.floor(k / x.length)], height]), ranks[k], backdrop.excess?.[k] ?? -1]);
    const [pale, line] = [this.palette.high, this.palette.muted].map(channelsOf);
    for (let k = 0; k < nodes.length - x.length; k += 1) {
      if ((k + 1) % x.length === 0) continue;
      const [a, b, c, d] = [k, k + 1, k + 1 + x.length, k + x.length].map((index) => nodes[index]);
      for (const triangle of [[a, b, c], [a, c, d]].filter((corners) => corners.every(Boolean))) {
        this.drawTriangle(this.camera.face(triangle), pale, line, backdrop.levels.length - 1);
      }
    }
  }

  /** @type {(corners: Point[], pale: number[], line: number[], lastRank: number) => void} */
  drawTriangle(corners, pale, line, lastRank) {
    const plane = planeOf(corners, 3);
    if (!plane) return;
    const [allowed, colour] = [lit(pale.map((channel) => 1.12 * channel), corners, 0.45), [0, 0, 0]];
    const excess = corners.some((corner) => corner[4] > 0) && planeOf(corners, 4);
    const forbidden = excess && allowed.map((channel, k) => channel + FORBIDDEN_INK * (this.alarm[k] - channel));
    const perPixel = Math.hypot(plane[0], plane[1]) / this.surface.ratio;
    this.surface.scan(corners, (index, nearness, x, y) => {
      const rank = plane[0] * x + plane[1] * y + plane[2];
      const ground = excess && excess[0] * x + excess[1] * y + excess[2] > 0 ? forbidden : allowed;
      const toContour = Math.abs(rank - Math.min(Math.max(Math.round(rank), 0), lastRank));
      const ink = toContour < perPixel ? CONTOUR_INK * (1 - toContour / perPixel) : 0;
      for (let channel = 0; channel < 3; channel += 1) colour[channel] = ground[channel] + ink * (line[channel] - ground[channel]);
      this.surface.set(index, nearness, colour, SURFACE_OPACITY + 0.25 * ink);
    });
  }

  // `areas` are layers of marks with faces.
  /** @type {(context: Context, areas: Shown[]) => void} */
  paint(context, areas) {
    const shown = areas.flatMap(({ marks, style }) => (marks.length ? [style.fill, ...marks] : []));
    if (shown.length !== this.shown?.length || shown.some((each, k) => each !== this.shown[k])) this.compose(areas);
    /** @type {(number | Mark)[]} */
    this.shown = shown;
    this.whole.paintOn(context);
  }

  /** @param {Shown[]} areas */
  compose(areas) {
    const { surface, whole } = this;
    this.fillOpaque(areas.filter(({ style }) => style.fill === 1));
    whole.copy(this.opaque);
    const glass = areas.filter(({ style }) => style.fill < 1).flatMap(({ marks, style }) => this.faces(marks, style));
    const veil = (/** @type {boolean} */ isInFront) => {
      for (const { corners, colour, opacity, handicap } of glass) {
        whole.scan(corners, (index, near) => near > surface.nearness[index] + handicap === isInFront && whole.veil(index, opacity, colour));
      }
    };
    veil(false);
    whole.veilWith(surface);
    veil(true);
  }

  // Most steps only add a mark, so what is there already is kept.
  /** @param {Shown[]} layers */
  fillOpaque(layers) {
    const marks = layers.flatMap((layer) => layer.marks);
    const [wanted, { opaque }] = [new Set(marks), this];
    const kept = new Set(this.filled.every((mark) => wanted.has(mark)) ? this.filled : []);
    if (kept.size < this.filled.length) opaque.clear();
    for (const layer of layers) {
      for (const { corners, colour } of this.faces(layer.marks.filter((mark) => !kept.has(mark)), layer.style)) {
        opaque.scan(corners, (index, nearness) => opaque.set(index, nearness, colour));
      }
    }
    this.filled = marks;
  }

  /** @type {(marks: Mark[], style: Style) => { corners: Point[], colour: number[], opacity: number, handicap: number }[]} */
  faces(marks, style) {
    const tone = channelsOf(this.palette[style.tone]);
    return piecesOf(marks, style).map((piece) => {
      const corners = this.camera.face(piece.map((point) => this.camera.inCube(point)));
      // Where a model touches the surface, it is behind it if it is seen from the surface's side.
      const seenFromAbove = -Math.sign(signedArea(piece) * signedArea(corners));
      return { corners, colour: lit(tone, corners, 0.55), opacity: style.fill, handicap: TOUCHING * seenFromAbove * this.beneath };
    });
  }

  // Lines on screen, cut into the runs that are in plain view and those that the surface veils. The rest is hidden.
  /** @param {Point[][]} lines */
  sorted(lines) {
    /** @type {Record<string, Point[][]>} */
    const runs = { plain: [], veiled: [], hidden: [] };
    for (const line of lines) {
      /** @type {[Point[] | null, string | null]} */
      let [run, kind] = [null, null];
      /** @type {(point: Point, isCorner: boolean) => void} */
      const reach = (point, isCorner) => {
        const seen = this.opaque.hides(point) ? "hidden" : this.surface.hides(point) ? "veiled" : "plain";
        if (isCorner || seen !== kind) run?.push(point);
        if (seen !== kind) runs[(kind = seen)].push((run = [point]));
      };
      line.forEach((to, index) => {
        const from = line[index - 1] ?? to;
        const strides = Math.min(Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / LINE_STRIDE), 200);
        for (let k = 1; k < strides; k += 1) reach(from.map((start, axis) => start + ((to[axis] - start) * k) / strides), false);
        reach(to, true);
      });
    }
    return runs;
  }
}
