import assert from "node:assert/strict";
import { test } from "node:test";

import { clipped, signedArea } from "../../plots/player/drawing/clipping.js";
import { roundValues } from "../../plots/player/drawing/ticks.js";
import { Camera, FIRST_POSE, turned, zoomed } from "../../plots/player/solid/camera.js";
import { planeOf } from "../../plots/player/solid/raster.js";
import { ranksOf } from "../../plots/player/solid/relief.js";
import { assertNear, axisOf, panelOf } from "./support.js";

const VIEW = { left: 0, right: 10, top: 0, bottom: 10 };
const CUBE = panelOf({ axes: [axisOf(0, 2), axisOf(-5, 5), axisOf(10, 20)] });

test("a clipped polygon keeps the area that is in view", () => {
  const triangle = [[-10, 0], [10, 0], [10, 20]]; // its long side passes through the view's corner
  assertNear([Math.abs(signedArea(clipped(triangle, VIEW, true)))], [100]);
  assert.deepEqual(clipped([[20, 20], [30, 20], [30, 30]], VIEW, true), []);
});

test("a line to a very far point keeps its direction", () => {
  assertNear(clipped([[2, 2], [2e18, 1e18]], VIEW, false), [[2, 2], [10, 6]]);
});

test("a face's plane is found though three corners lie on a line, and not if it is seen edge on", () => {
  const corners = [[0, 0], [1, 0], [2, 0], [1, 3]].map(([x, y]) => [x, y, 2 * x - y + 5]);
  assertNear(planeOf(corners, 2), [2, -1, 5]);
  assert.equal(planeOf(corners.slice(0, 3), 2), null);
});

test("the whole cube is in the picture from any side, and higher is further up", () => {
  for (let turn = 0; turn < 7; turn += 0.5) {
    const camera = new Camera(turned(FIRST_POSE, turn, turn / 10 - 0.3), CUBE, 600, 400);
    for (let corner = 0; corner < 8; corner += 1) {
      const [x, y] = camera.project([1, 2, 4].map((bit) => (corner & bit ? 1 : -1)));
      assert.ok(0 < x && x < 600 && 0 < y && y < 400);
    }
    assert.ok(camera.project(camera.inCube([1, 0, 19]))[1] < camera.project(camera.inCube([1, 0, 11]))[1]);
  }
});

test("a line is cut where it leaves the cube", () => {
  const camera = new Camera(FIRST_POSE, CUBE, 600, 400);
  assertNear(camera.lines([[0, 0, 0], [0, 0, 50]]), [[camera.project([0, 0, 0]), camera.project([0, 0, 1])]], 0.01);
});

test("zooming keeps the point under the pointer in place", () => {
  const point = [0.3, -0.6, 0.2];
  const [x, y] = new Camera(FIRST_POSE, CUBE, 600, 400).project(point);
  const pose = zoomed(FIRST_POSE, 3, [x - 300, y - 192]);
  assertNear(new Camera(pose, CUBE, 600, 400).project(point).slice(0, 2), [x, y]);
});

test("ticks are round and within the range, at any scale", () => {
  assertNear(roundValues([-0.3, 4.2], 6), [0, 1, 2, 3, 4]);
  assertNear(roundValues([1e-9, 9e-9], 6).map((value) => 1e9 * value), [2, 4, 6, 8]);
});

test("a value's rank is its place among uneven levels", () => {
  assert.deepEqual(ranksOf([1, 3, 12, null], [1, 2, 4, 20]), [0, 1.5, 2.5, null]);
});
