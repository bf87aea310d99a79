// The axes of a solid picture: a grid on the three far walls of its cube, and numbers along three near edges.

import { roundValues } from "../drawing/ticks.js";
import { shortNumber } from "../format.js";
import { placeIn } from "./camera.js";

/** @type {(painter: Painter, camera: Camera) => void} */
export function paintWalls(painter, camera) {
  /** @type {number[]} */
  const far = camera.eye.map((part) => (part > 0 ? -1 : 1));
  /** @type {(pieces: Point[][], tone: string) => void} */
  const rule = (pieces, tone) =>
    painter.stroke(pieces.map((piece) => piece.map((point) => camera.project(point))), { shape: "line", tone, width: 1, opacity: 1, dash: "solid" });
  camera.axes.forEach(({ range }, axis) => {
    const [second, third] = [0, 1, 2].filter((other) => other !== axis);
    const acrossWalls = [far.with(second, -far[second]), far, far.with(third, -far[third])];
    rule([-1, ...ticksIn(range).map(({ place }) => place), 1].map((place) => acrossWalls.map((point) => point.with(axis, place))), "grid");
  });
  rule(numberedEdges(camera).map(({ corner }, axis) => [corner.with(axis, -1), corner.with(axis, 1)]), "muted");
}

/** @type {(notes: Notes, camera: Camera) => void} */
export function writeAxes(notes, camera) {
  const edges = numberedEdges(camera);
  /** @type {(text: string, axis: number, place: number, distance: number) => void} */
  const write = (text, axis, place, distance) => {
    const [x, y] = camera.project(edges[axis].corner.with(axis, place));
    const [dx, dy] = edges[axis].outwards;
    notes.centred([x + dx * (distance + notes.widthOf(text) / 2), y + dy * (distance + 6)], text);
  };
  /** @type {[text: string, place: number][][]} */
  const numbers = camera.axes.map(({ range }) => ticksIn(range).map(({ value, place }) => [shortNumber(value, 12), place]));
  for (const axis of [0, 1]) {
    const widest = Math.max(...numbers[axis].map(([text]) => notes.widthOf(text)));
    write(camera.axes[axis].title, axis, 0, 22 + Math.abs(edges[axis].outwards[0]) * (widest - 8));
  }
  const [x, y] = camera.project(edges[2].corner.with(2, camera.side));
  notes.centred([x - 8, y - 18 * camera.side], camera.axes[2].title);
  // A number of the floor's at the foot of the upright edge would be read as a height.
  const foot = edges[2].corner;
  /** @type {(axis: number, place: number) => boolean} */
  const isAtFoot = (axis, place) => axis < 2 && edges[axis].corner[1 - axis] === foot[1 - axis] && Math.abs(place - foot[axis]) < 0.1;
  for (const axis of [2, 0, 1]) {
    for (const [text, place] of numbers[axis]) if (!isAtFoot(axis, place)) write(text, axis, place, 6);
  }
}

// The floor's two near edges, and the upright one on the left; each with the direction on screen that leads away.
/** @param {Camera} camera */
function numberedEdges({ eye, right, down, side }) {
  const near = [Math.sign(eye[0]) || 1, Math.sign(eye[1]) || 1, -side];
  const onFloor = [1, 0].map((across) => {
    const away = [right[across] * near[across], down[across] * near[across]];
    const length = Math.hypot(...away);
    return { corner: near, outwards: length < 0.2 ? [0, side] : away.map((part) => part / length) };
  });
  return [...onFloor, { corner: right.map((part) => (part > 0 ? -1 : 1)), outwards: [-1, 0] }];
}

// Three to six round values, each with its place from −1 to 1.
/** @param {number[]} range */
function ticksIn(range) {
  return roundValues(range, 6).map((value) => ({ value, place: placeIn(range, value) }));
}
