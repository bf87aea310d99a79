// A picture in three dimensions, painted on a canvas with the same marks as a flat one. It needs no graphics card.

import { element, freshContext } from "../dom.js";
import { Notes, pointerAt } from "../drawing/notes.js";
import { Painter, thickened } from "../drawing/paint.js";
import { viewKey } from "../drawing/plotting.js";
import { piecesOf } from "../scene/timeline.js";
import { paintWalls, writeAxes } from "./cage.js";
import { Camera, FIRST_POSE, dot, isInCube, sideOf, turned, zoomed } from "./camera.js";
import { Relief } from "./relief.js";

const VEILED = 0.55; // of a mark's opacity, behind the surface
const ALWAYS_SEEN = 9; // a symbol of this size says what the step does, so nothing may hide it
const TURN_PER_PIXEL = 0.008; // radians

export class SolidPicture {
  /** @param {HTMLElement} parent @param {PictureHandlers} handlers */
  constructor(parent, { onZoom }) {
    this.canvas = element("canvas", { class: "mn-marks", "aria-hidden": "true" });
    this.root = element("div", { class: "mn-picture mn-solid" }, this.canvas);
    this.onZoom = onZoom;
    this.resets = 0;
    parent.append(this.root);
    this.listenForTurns();
  }

  /** @type {(panel: Panel, look: Look, width: number, height: number) => void} */
  setUp(panel, look, width, height) {
    const key = viewKey(panel, this.resets);
    if (key !== this.key) this.pose = FIRST_POSE;
    this.panel = panel;
    this.look = look;
    this.width = width;
    this.height = height;
    /** @type {string} */
    this.key = key;
    /** @type {Relief?} */
    this.relief = null;
  }

  get isZoomed() {
    return this.pose !== FIRST_POSE;
  }

  /** @param {Shown[]} layers */
  draw(layers) {
    this.paint(freshContext(this.canvas, this.width, this.height, this.look.zoom), layers, this.look.font);
  }

  /** @type {(context: Context, layers: Shown[], font: string) => void} */
  paint(context, layers, font) {
    const { panel, look, width, height } = this;
    this.relief ??= new Relief(new Camera(this.pose, panel, width, height), panel, look);
    const { camera } = this.relief;
    const painter = new Painter(context, { left: 0, right: width, top: 0, bottom: height }, look.palette);
    const shown = layers.map(({ marks, style }) => ({ marks, style: thickened(style, look.weight) }));
    painter.withinView(() => {
      paintWalls(painter, camera);
      this.relief.paint(context, shown.filter(({ style }) => style.shape === "area"));
      for (const layer of shown.filter(({ style }) => style.shape !== "dots" && style.width)) this.paintLines(painter, layer);
      for (const layer of shown.filter(({ style }) => style.shape === "dots")) this.paintDots(painter, layer);
    });
    const notes = new Notes(painter, font);
    writeAxes(notes, camera);
    this.root.dataset.flags = `${notes.annotate(shown, (point) => camera.project(camera.inCube(point)), (point) => this.pointerTo(point))}`;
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

  // A pointer may move several times in a frame.
  /** @param {Pose} pose */
  move(pose) {
    this.pose = pose;
    this.relief = null;
    cancelAnimationFrame(this.request);
    this.request = requestAnimationFrame(this.onZoom);
  }

  listenForTurns() {
    const { root } = this;
    /** @type {PointerEvent?} */
    let last = null;
    root.onpointerdown = (press) => {
      if (press.button === 0) root.setPointerCapture((last = press).pointerId);
    };
    root.onpointermove = (move) => {
      if (!root.hasPointerCapture(move.pointerId)) return;
      this.turn(TURN_PER_PIXEL * (move.clientX - last.clientX), TURN_PER_PIXEL * (move.clientY - last.clientY));
      last = move;
    };
    root.onwheel = (wheel) => {
      const { left, right, top, bottom } = root.getBoundingClientRect();
      const offset = [wheel.clientX - (left + right) / 2, wheel.clientY - (top + bottom) / 2].map((pixels) => pixels / this.look.zoom);
      const pose = zoomed(this.pose, Math.exp(-wheel.deltaY / 600), offset);
      if (pose.zoom === this.pose.zoom) return; // the page scrolls instead
      wheel.preventDefault();
      this.move(pose);
    };
  }

  destroy() {
    cancelAnimationFrame(this.request);
    this.root.remove();
  }
}
