// A picture in three dimensions, painted on a canvas with the same marks as a flat one. It needs no graphics card.

import { element, freshContext } from "../dom.js";
import { Notes, pointerAt } from "../drawing/notes.js";
import { Painter, thickened } from "../drawing/paint.js";
import { HASTE, listenForGestures } from "../panels/gestures.js";
import { coordinates, markAt } from "../panels/hover.js";
import { heightsOf } from "../scene/formula.js";
import { piecesOf } from "../scene/timeline.js";
import { paintWalls, writeAxes } from "./cage.js";
import { Camera, FIRST_POSE, dot, isInCube, sideOf, turned, zoomed } from "./camera.js";
import { Relief } from "./relief.js";

const VEILED = 0.55; // of a mark's opacity, behind the surface
const ALWAYS_SEEN = 9; // a symbol of this size says what the step does, so nothing may hide it
const TURN_PER_PIXEL = 0.008; // radians
const CUBE_PIXELS = 200; // about half the cube's width on screen

export class SolidPicture {
  /** @type {Relief | null} */
  relief = null;
  pose = FIRST_POSE;
  touchedAt = -Infinity;

  /** @param {HTMLElement} parent @param {PictureHandlers} handlers */
  constructor(parent, { onChange, onHover }) {
    this.canvas = element("canvas", { class: "mn-marks", "aria-hidden": "true" });
    this.root = element("div", { class: "mn-picture mn-solid" }, this.canvas);
    this.onChange = onChange;
    parent.append(this.root);
    listenForGestures(this.root, {
      drag: (from, to) => this.turn(TURN_PER_PIXEL * (to[0] - from[0]), TURN_PER_PIXEL * (to[1] - from[1])),
      zoom: (factor, [x, y]) => this.zoom(factor, [x - this.width / 2, y - this.height / 2]),
      hover: onHover,
    });
  }

  // The user's turning outlives a new run.
  /** @type {(panel: Panel, look: Look, width: number, height: number) => void} */
  setUp(panel, look, width, height) {
    this.panel = panel;
    this.look = look;
    this.width = width;
    this.height = height;
    this.relief = null;
    const perPixel = panel.axes.map(({ range: [low, high] }) => (high - low) / (2 * CUBE_PIXELS));
    /** @type {Space} */
    this.space = {
      project: (point) => point.map((value, axis) => value / perPixel[axis]),
      unproject: (pixel) => pixel.map((place, axis) => place * perPixel[axis]),
      clip: (line) => line,
    };
  }

  /** @param {boolean} isHeld */
  hold(isHeld) {
    this.isHeld = isHeld;
  }

  // It has no camera that follows. While it is turned its faces are coarse, so it has yet to come to rest.
  /** @type {(step: number, now: number | null) => boolean} */
  aim(_, now) {
    this.isTurning = now !== null && now < this.touchedAt + HASTE;
    if (this.relief?.isHasty && !this.isTurning && !this.isHeld) this.relief = null;
    return this.isTurning;
  }

  // Its marks are the same in every view.
  /** @param {Mark} mark */
  sharpened(mark) {
    return mark;
  }

  get isMovedByHand() {
    return this.pose !== FIRST_POSE;
  }

  resetView() {
    this.move(FIRST_POSE);
  }

  /** @param {Drawing} drawing */
  draw(drawing) {
    this.paint(freshContext(this.canvas, this.width, this.height, this.look.zoom), drawing, this.look.font);
  }

  /** @type {(context: Context, drawing: Drawing, font: string) => void} */
  paint(context, { layers, resting, named, covered }, font) {
    const { panel, look, width, height } = this;
    this.relief ??= new Relief(new Camera(this.pose, panel, width, height, look.headroom), panel, look, this.isTurning || this.isHeld);
    const { camera } = this.relief;
    const painter = new Painter(context, { left: 0, right: width, top: 0, bottom: height }, look.palette);
    const shown = layers.map(({ marks, style }) => ({ marks, style: thickened(style, look.weight) }));
    painter.withinView(() => {
      paintWalls(painter, camera);
      this.relief.paint(context, shown.filter(({ style }) => style.shape === "area"));
      for (const layer of shown.filter(({ style }) => style.shape !== "dots" && style.width)) this.paintLines(painter, layer);
      for (const layer of shown.filter(({ style }) => style.shape === "dots")) this.paintDots(painter, layer);
    });
    const [notes, project] = [new Notes(painter, font, covered), (/** @type {Point} */ point) => camera.project(camera.inCube(point))];
    writeAxes(notes, camera);
    this.root.dataset.flags = `${notes.annotate(resting, project, (point) => this.pointerTo(point))}`;
    // A name beside a face or a line could as well belong to what lies behind it.
    const symbols = named.filter(({ style, marks }) => style.shape === "dots" && marks.every(({ points }) => points[0] && !this.pointerTo(points[0])));
    notes.keepClearOf(symbols.map(({ marks, style }) => ({ style, pieces: piecesOf(marks, style).map((piece) => piece.map(project)) })));
    notes.name(symbols, project);
  }

  // A mark, or else the surface's nearest sample on the side that faces the viewer.
  /** @type {(pixel: Point, layers: Shown[]) => Hit | null} */
  describe(pixel, layers) {
    const [{ axes, backdrop }, camera] = [this.panel, this.relief?.camera];
    if (!camera) return null;
    const seen = (/** @type {Point} */ point) => (isInCube(camera.inCube(point)) ? camera.project(camera.inCube(point)) : null);
    const hit = markAt(layers, this.panel, pixel, (point) => seen(point)?.slice(0, 2) ?? null);
    if (hit?.pixel || !backdrop) return hit;
    const { x, y } = backdrop;
    const nodes = heightsOf(backdrop).flatMap((height, k) => (height === null ? [] : [[x[k % x.length], y[Math.floor(k / x.length)], height]]));
    const near = nodes.map((point) => ({ point, at: seen(point) })).filter(({ at }) => at && Math.hypot(at[0] - pixel[0], at[1] - pixel[1]) < camera.scale / 28);
    const front = near.reduce((best, each) => (each.at[2] > best.at[2] ? each : best), near[0]);
    if (!front) return hit;
    return { name: backdrop.name, pixel: front.at, details: [coordinates(axes, front.point), ...(hit ? [`in line with it: ${hit.name}`] : [])] };
  }

  /** @type {(painter: Painter, layer: Shown) => void} */
  paintLines(painter, { marks, style }) {
    const { camera } = this.relief;
    const pieces = piecesOf(marks, style).map((piece) => (style.shape === "area" ? [...piece, piece[0]] : piece));
    const lines = pieces.flatMap((piece) => camera.lines(piece.map((point) => camera.inCube(point))));
    if (style.shape === "arrow") return painter.stroke(lines, style);
    const { plain, veiled } = this.relief.sorted(lines);
    painter.stroke(veiled, { ...style, shape: "line", opacity: VEILED * style.opacity });
    painter.stroke(plain, { ...style, shape: "line" });
  }

  /** @type {(painter: Painter, layer: Shown) => void} */
  paintDots(painter, { marks, style }) {
    const { camera } = this.relief;
    const dots = piecesOf(marks, style).flat().flatMap((point) => camera.lines([camera.inCube(point)]));
    const { plain, veiled = [] } = style.size >= ALWAYS_SEEN * Math.sqrt(this.look.weight) ? { plain: dots } : this.relief.sorted(dots);
    painter.symbols(veiled, { ...style, opacity: VEILED * style.opacity });
    painter.symbols(plain, style);
  }

  /** @param {Point} point */
  pointerTo(point) {
    const { camera } = this.relief;
    const place = camera.inCube(point);
    if (isInCube(place)) return null;
    const onWall = place.map((part) => Math.min(Math.max(part, -1), 1));
    const outwards = place.map((part, axis) => Math.sign(part - onWall[axis]));
    return pointerAt(camera.project(onWall), [dot(outwards, camera.right), dot(outwards, camera.down)]);
  }

  /** @type {(across: number, down: number) => void} */
  turn(across, down) {
    this.move(turned(this.pose, across, sideOf(this.panel) * down));
  }

  // `offset` is in pixels from the middle. Returns whether the view changed.
  /** @type {(factor: number, offset: Point) => boolean} */
  zoom(factor, offset) {
    const pose = zoomed(this.pose, factor, offset);
    if (pose.zoom === this.pose.zoom) return false;
    this.move(pose);
    return true;
  }

  /** @param {number} factor */
  zoomOnAction(factor) {
    this.zoom(factor, [0, 0]);
  }

  /** @param {Pose} pose */
  move(pose) {
    this.pose = pose;
    this.touchedAt = performance.now();
    this.relief = null;
    this.onChange();
  }
}
