// A flat picture, on two canvases: the backdrop and the axes, which change only with the view, and the marks above.

import { element, freshContext } from "../dom.js";
import { grown, isInside } from "../drawing/clipping.js";
import { Notes, pointerAt } from "../drawing/notes.js";
import { Painter, thickened } from "../drawing/paint.js";
import { shortNumber } from "../format.js";
import { HASTE, listenForGestures } from "../panels/gestures.js";
import { coordinates, itemAt, markAt } from "../panels/hover.js";
import { sampled } from "../scene/formula.js";
import { piecesOf } from "../scene/timeline.js";
import { paintAxes, plotArea } from "./axes.js";
import { paintBackdrop } from "./backdrop.js";
import { redrawn } from "./exact.js";
import { Follower } from "./follower.js";
import { Inset } from "./inset.js";
import { Loupe } from "./loupe.js";
import { Viewport, fitted, toScale } from "./viewport.js";

const CELLS = { resting: 3, moving: 9 }; // pixels between the samples of a contour

export class FlatPicture {
  /** @param {HTMLElement} parent @param {PictureHandlers} handlers */
  constructor(parent, handlers) {
    this.handlers = handlers;
    this.ground = element("canvas", { class: "mn-marks", "aria-hidden": "true" });
    this.canvas = element("canvas", { class: "mn-marks", "aria-hidden": "true" });
    this.root = element("div", { class: "mn-picture mn-flat" }, this.ground, this.canvas);
    this.camera = new Follower();
    this.touchedAt = -Infinity;
    parent.append(this.root);
    listenForGestures(this.root, {
      click: (pixel) => this.pick(pixel),
      drag: (from, to) => (this.panel.draggable ? this.pickWhileDragging(to) : this.moveView(1, from, to)),
      drop: (pixel) => this.panel.draggable && this.pick(pixel),
      zoom: (factor, pixel) => this.moveView(factor, pixel, pixel),
      hover: handlers.onHover,
    });
  }

  /** @type {(panel: Panel, look: Look, width: number, height: number) => void} */
  setUp(panel, look, width, height) {
    const { camera } = this;
    const ranges = panel.axes.map((axis) => axis.range.map((end) => toScale(axis, end)));
    const area = camera.held ? camera.area : plotArea(panel, ranges, look, width, height);
    const whole = fitted(ranges, area, panel.trueAngles, Math.max(0, look.headroom - area.top));
    // After a drag the camera glides to the new run's ranges; any other new ranges are a new picture.
    camera.setUp(panel, look.timeline, area, whole, camera.restsAt === null ? JSON.stringify(ranges) : camera.key);
    this.panel = panel;
    this.look = look;
    this.width = width;
    this.height = height;
    this.inset = new Inset(panel, ranges, area, look);
    this.loupe = new Loupe(panel, new Viewport(panel.axes, area, whole), look);
    this.viewKey = "";
    // A drag of the start brings new runs of the same function, whose ground need not be painted again.
    const ground = (camera.held && panel.backdrop?.program) || [panel.axes, panel.backdrop, panel.domain];
    this.groundKey = JSON.stringify([ground, area, width, height, look.zoom, look.palette]);
  }

  // The view stays as it is; but what a slider does may happen anywhere, so it `needsWholeView`.
  /** @type {(isHeld: boolean, needsWholeView: boolean) => void} */
  hold(isHeld, needsWholeView) {
    const { camera } = this;
    camera.held = !isHeld ? null : needsWholeView ? (camera.byHand ?? camera.whole) : camera.ranges;
  }

  // Sets the view for this moment, and returns whether it has yet to come to rest.
  /** @type {(step: number, now: number | null, isFast?: boolean) => boolean} */
  aim(step, now, isFast) {
    const { camera, panel } = this;
    this.step = step;
    const isMoving = camera.advance(step, now, isFast) || (now !== null && now < this.touchedAt + HASTE);
    this.cell = isMoving ? CELLS.moving : camera.held ? 2 * CELLS.resting : CELLS.resting;
    const key = JSON.stringify([camera.ranges, this.cell]);
    if (key === this.viewKey) return isMoving;
    /** @type {string} */
    this.viewKey = key;
    this.space = new Viewport(panel.axes, camera.area, camera.ranges);
    /** @type {Map<Mark, Mark>} */
    this.redrawnMarks = new Map();
    this.root.dataset.view = JSON.stringify({ area: camera.area, ranges: camera.ranges });
    this.root.classList.toggle("mn-zoomed", this.isZoomed);
    return isMoving;
  }

  get isZoomed() {
    return this.camera.zoom > 1.02 && !this.camera.held;
  }

  // The mark as it is in this view.
  /** @type {(mark: Mark, style: Style) => Mark} */
  sharpened(mark, style) {
    if (!mark.graph && !mark.zeros && !style.steady) return mark;
    const view = { viewport: this.space, panel: this.panel, zoom: this.camera.zoom, cell: this.cell };
    if (!this.redrawnMarks.has(mark)) this.redrawnMarks.set(mark, redrawn(mark, style, view));
    return this.redrawnMarks.get(mark);
  }

  /** @param {Drawing} drawing */
  draw(drawing) {
    const { look, width, height } = this;
    if (this.painted !== this.groundKey + this.viewKey) this.paintGround(freshContext(this.ground, width, height, look.zoom), look.font);
    /** @type {string} */
    this.painted = this.groundKey + this.viewKey;
    this.focus = drawing.focus;
    this.paintMarks(freshContext(this.canvas, width, height, look.zoom), drawing, look.font);
  }

  /** @type {(context: Context, drawing: Drawing, font: string) => void} */
  paint(context, drawing, font) {
    this.paintGround(context, font);
    this.paintMarks(context, drawing, font);
  }

  /** @type {(context: Context, font: string) => void} */
  paintGround(context, font) {
    const { panel, look, space, cell } = this;
    const painter = new Painter(context, space.area, look.palette);
    const isPlain = look.preview || look.compact;
    const how = { cell, isZoomed: this.camera.zoom > 1.5, font: isPlain ? undefined : font };
    this.levelLabels = panel.backdrop ? paintBackdrop(painter, space, panel, how) : [];
    if (!look.preview && !panel.bare) paintAxes(painter, space, { ...look, font }, !panel.backdrop);
  }

  /** @type {(context: Context, drawing: Drawing, font: string) => void} */
  paintMarks(context, { layers, resting, named, covered }, font) {
    const { panel, look, space } = this;
    const painter = new Painter(context, space.area, look.palette);
    const shown = layers.map(({ marks, style }) => ({
      style: thickened(style, look.weight),
      pieces: piecesOf(marks, style).map((piece) => piece.map(space.project)),
    }));
    painter.withinView(() => painter.layers(shown, panel.beneath));
    if (look.preview) return;
    const action = resting.filter(({ style }) => style.flagged).flatMap(({ marks, style }) => piecesOf(marks, style).flat().map(space.project));
    const inset = this.isZoomed ? this.inset.paint(context, this.camera, font, action) : [];
    const loupe = named.length && !this.isZoomed && !this.camera.held ? this.loupe.paint(painter, layers, named, space, this.step, font) : [];
    const notes = new Notes(painter, font, [...covered, ...inset, ...loupe, ...this.levelLabels], this.notes);
    /** @type {Notes} */
    this.notes = notes;
    notes.keepClearOf(shown);
    this.root.dataset.flags = `${notes.annotate(resting, space.project, (point) => this.pointerTo(space.project(point)))}`;
    this.root.dataset.names = JSON.stringify(notes.name(loupe.length ? named.filter(({ style }) => !style.magnified) : named, space.project));
  }

  /** @param {Point} pixel */
  pointerTo(pixel) {
    if (isInside(pixel, grown(this.space.area, 1))) return null;
    const view = grown(this.space.area, -3);
    const tip = [Math.min(Math.max(pixel[0], view.left), view.right), Math.min(Math.max(pixel[1], view.top), view.bottom)];
    return pointerAt(tip, [Math.sign(pixel[0] - tip[0]), Math.sign(pixel[1] - tip[1])]);
  }

  /** @type {(pixel: Point, layers: Shown[]) => Hit | null} */
  describe(pixel, layers) {
    const { panel, space } = this;
    if (!isInside(pixel, space.area)) return null;
    const here = space.roundPointAt(pixel);
    const hit = markAt(layers, panel, pixel, space.project, here);
    const [value] = panel.backdrop && !hit?.pixel ? sampled(panel.backdrop, [here[0]], [here[1]]) : [];
    if (!Number.isFinite(value)) return hit;
    const height = `${panel.backdrop.name} ${panel.backdrop.program ? `= ${shortNumber(value, 7)}` : `≈ ${shortNumber(value, 3)}`}`;
    return hit ? { ...hit, details: [...hit.details, height] } : { name: height, details: [coordinates(panel.axes, here)] };
  }

  // Magnifies, so that what was at the pixel `from` is at `to`. Returns whether the view changed.
  /** @type {(factor: number, from: Point, to: Point) => boolean} */
  moveView(factor, from, to) {
    const now = new Viewport(this.panel.axes, this.camera.area, this.camera.ranges);
    const [about, goal] = [from, to].map(now.scaleAt);
    if (!this.camera.move(factor, about, about.map((value, axis) => value - goal[axis]))) return false;
    this.touchedAt = performance.now();
    this.handlers.onChange();
    return true;
  }

  /** @param {number} factor */
  zoomOnAction(factor) {
    const { area, project } = this.space;
    const pixel = this.focus && isInside(project(this.focus), area) ? project(this.focus) : [(area.left + area.right) / 2, (area.top + area.bottom) / 2];
    this.moveView(factor, pixel, pixel);
  }

  get isMovedByHand() {
    return Boolean(this.camera.byHand);
  }

  resetView() {
    this.camera.byHand = null;
  }

  // Each pick costs the server a run, so the next waits for the picture of the last.
  /** @param {Point} pixel */
  pickWhileDragging(pixel) {
    if (this.panel === this.asked?.panel && performance.now() - this.asked.at < 1000) return;
    /** @type {{ panel: Panel, at: number }} */
    this.asked = { panel: this.panel, at: performance.now() };
    this.pick(pixel);
  }

  /** @param {Point} pixel */
  pick(pixel) {
    if (!isInside(pixel, this.space.area)) return;
    const point = this.space.roundPointAt(pixel);
    const item = itemAt(this.handlers.layers(), this.panel, pixel, this.space.project);
    if (item !== undefined) this.handlers.onClick(point, [[item, 1]]);
    else this.handlers.onClick(point, this.panel.axes.flatMap(({ unknown }, index) => (unknown === null ? [] : [[unknown, point[index]]])));
  }
}
