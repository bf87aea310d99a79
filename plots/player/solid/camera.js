// From where a solid picture is seen. Its ranges are a cube from −1 to 1, which is projected without perspective.

import { clippedBySide } from "../drawing/clipping.js";

export const FIRST_POSE = { azimuth: -2.2, elevation: 0.62, zoom: 1, shift: [0, 0] };
const SQUAT = 0.68; // the cube's height, against its width
const LABEL_ROOM = [46, 17]; // pixels at each side
const CUBE_SIDES = [0, 1, 2].flatMap((axis) => [[axis, -1 - 1e-6, -1], [axis, 1 + 1e-6, 1]]);

/** @type {(a: Point, b: Point) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(range: number[], value: number) => number} */
export const placeIn = ([low, high], value) => (2 * (value - low)) / (high - low) - 1;
/** @param {Point} point */
export const isInCube = (point) => Math.max(Math.abs(point[0]), Math.abs(point[1]), Math.abs(point[2])) <= 1 + 1e-6;

// 1 to look from above, −1 from below. Opaque pyramids show their envelope only from the side on which f lies.
/** @param {Panel} panel */
export function sideOf(panel) {
  return panel.layers.some(({ style }) => style.fill === 1) ? panel.beneath : 1;
}

export class Camera {
  /** @param {Pose} pose @param {Panel} panel @param {number} width @param {number} height */
  constructor(pose, panel, width, height, headroom = 0) {
    const { axes } = panel;
    this.side = sideOf(panel);
    const [cos, sin, flat, steep] = [pose.azimuth, this.side * pose.elevation].flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
    const reach = [Math.SQRT2, Math.SQRT2 * Math.abs(steep) + SQUAT * flat];
    const scale = pose.zoom * Math.max(5, Math.min(...[width, height - headroom].map((size, i) => (size / 2 - LABEL_ROOM[i]) / reach[i])));
    this.axes = axes;
    this.width = width;
    this.height = height;
    this.scale = scale;
    this.centre = [width / 2 + pose.shift[0], (height + headroom) / 2 - 8 * this.side + pose.shift[1]];
    this.right = [-sin, cos, 0];
    this.down = [steep * cos, steep * sin, -SQUAT * flat];
    this.eye = [flat * cos, flat * sin, SQUAT * steep];
  }

  /** @param {Point} point */
  inCube(point) {
    return this.axes.map(({ range }, axis) => placeIn(range, point[axis]));
  }

  // To [x, y, nearness], all in pixels. Further coordinates are carried along.
  /** @param {Point} point */
  project(point) {
    const { centre, scale } = this;
    const seen = [centre[0] + scale * dot(point, this.right), centre[1] + scale * dot(point, this.down), scale * dot(point, this.eye)];
    return point.length > 3 ? [...seen, ...point.slice(3)] : seen;
  }

  // What is seen of a polygon in the cube's coordinates.
  /** @param {Point[]} corners */
  face(corners) {
    const kept = corners.every(isInCube) ? corners : CUBE_SIDES.reduce((rest, side) => clippedBySide(rest, side, true), corners);
    return kept.map((corner) => this.project(corner));
  }

  // What is seen of a line, which may leave the cube and come back.
  /** @param {Point[]} points */
  lines(points) {
    const cut = (/** @type {Point[]} */ ends) => CUBE_SIDES.reduce((rest, side) => clippedBySide(rest, side, false), ends);
    const pieces = points.every(isInCube) ? [points] : points.slice(1).map((end, index) => cut([points[index], end]));
    return pieces.filter((piece) => piece.length).map((piece) => piece.map((point) => this.project(point)));
  }
}

/** @type {(pose: Pose, across: number, down: number) => Pose} */
export function turned(pose, across, down) {
  return { ...pose, azimuth: pose.azimuth - across, elevation: Math.min(Math.max(pose.elevation + down, 0.02), Math.PI / 2) };
}

// `offset`, in pixels from the picture's middle, stays where it is.
/** @type {(pose: Pose, factor: number, offset: Point) => Pose} */
export function zoomed(pose, factor, offset) {
  const zoom = Math.min(Math.max(pose.zoom * factor, 1), 30);
  const shift = offset.map((pixels, axis) => (zoom === 1 ? 0 : pixels + ((pose.shift[axis] - pixels) * zoom) / pose.zoom));
  return { ...pose, zoom, shift };
}
