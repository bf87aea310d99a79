import assert from "node:assert/strict";
import { test } from "node:test";

import { graphBetween, outlineBetween, spread } from "../../plots/player/scene/morph.js";
import { inMotion } from "../../plots/player/scene/motion.js";
import { piecesOf } from "../../plots/player/scene/timeline.js";
import { assertNear, styleOf } from "./support.js";

/** @type {Space} */
const PLAIN = { project: (point) => point, unproject: (pixel) => pixel, clip: (line) => line };
const HALFWAY = 0.35; // of a phase, for a mark with no delay

/** @type {(layers: Shown[]) => Point[][]} */
const seen = (layers) => layers.filter(({ style }) => style.opacity > 0).flatMap(({ marks, style }) => piecesOf(marks, style));

test("a cone is drawn down both sides from its apex", () => {
  assertNear(spread([[-4, -3], [0, 0], [8, -6]], [0, 1], 0.5), [[-2, -1.5], [0, 0], [4, -3]]);
});

test("an envelope rises between its old and its new self, and stays put where they agree", () => {
  const [low, high] = [[[0, 0], [40, -40], [80, 0]], [[0, 0], [20, -20], [40, 0], [60, -20], [80, 0]]];
  const heights = new Map(graphBetween(low, high, 0.5).map(([x, y]) => [x, y]));
  assertNear([...heights], [[0, 0], [20, -20], [40, -20], [60, -20], [80, 0]]);
  assert.equal(graphBetween(low, [[0, 0], [50, 0]], 0.5), null);
});

test("an outline does not turn inside out, however its corners are listed", () => {
  const square = [[1, 1], [-1, 1], [-1, -1], [1, -1]];
  const larger = [[-3, -3], [-3, 3], [3, 3], [3, -3]];
  assertNear(outlineBetween(square, larger, 0.5, true), [[-2, -2], [-2, 2], [2, 2], [2, -2]]);
});

test("a point slides from the one that it replaces, and an arrow shoots from its tail", () => {
  const point = { style: styleOf("dots", { enter: "morph", size: 10 }), marks: [{ points: [[4, 2]] }] };
  assertNear(seen(inMotion([{ points: [[0, 0]] }], point, HALFWAY, PLAIN)), [[[2, 1]]]);
  const arrow = { style: styleOf("arrow"), marks: [{ points: [[1, 1], [5, 1]] }] };
  assertNear(seen(inMotion([], arrow, HALFWAY, PLAIN, [9, 9])), [[[1, 1], [3, 1]]]);
});

test("a point that was merely asked never stands where it was not", () => {
  const [old, asked] = [{ points: [[0, 0]] }, { points: [[4, 2]] }];
  for (let passed = 0; passed < 1; passed += 0.05) {
    const layers = inMotion([old], { style: styleOf("dots", { size: 10 }), marks: [asked] }, passed, PLAIN);
    assert.ok(layers.flatMap(({ marks }) => marks).every((mark) => mark === old || mark === asked));
  }
});

test("every way of entering begins with the old marks and ends with the new", () => {
  for (const shape of ["line", "area", "box", "arrow"]) {
    for (const enter of ["fade", "grow", "morph"]) {
      const [old, now] = [[[0, 0], [10, 5]], [[0, 8], [10, 1]]].map((points) => [{ points }]);
      const layer = { style: styleOf(shape, { enter, delay: 0.3 }), marks: now };
      for (const [passed, marks] of /** @type {const} */ ([[0, old], [1, now]])) {
        const corners = (/** @type {Point[][]} */ pieces) => [...new Set(pieces.flat().map(String))].sort();
        assert.deepEqual(corners(seen(inMotion(old, layer, passed, PLAIN))), corners(piecesOf(marks, layer.style)), `${shape} ${enter} ${passed}`);
      }
    }
  }
});

test("a trail reaches out to its new point", () => {
  const marks = [[0, 0], [2, 0], [2, 4]].map((point) => ({ points: [point] }));
  assertNear(seen(inMotion(marks.slice(0, 2), { style: styleOf("trail"), marks }, HALFWAY, PLAIN))[0].at(-1), [2, 2]);
});
