import assert from "node:assert/strict";
import { test } from "node:test";

import { isWithin } from "../../plots/player/drawing/clipping.js";
import { ticksOn } from "../../plots/player/drawing/ticks.js";
import { gridOf, isolines, positiveParts, refinedLevels } from "../../plots/player/flat/contours.js";
import { graphOf } from "../../plots/player/flat/exact.js";
import { shotsOf } from "../../plots/player/flat/shots.js";
import { Viewport, fitted, magnified, spanOf, towards } from "../../plots/player/flat/viewport.js";
import { placeOf, valueAt } from "../../plots/player/live/knobs.js";
import { markAt } from "../../plots/player/panels/hover.js";
import { Timeline } from "../../plots/player/scene/timeline.js";
import { assertNear, axisOf, layerOf, panelOf, styleOf } from "./support.js";

const AREA = { left: 0, right: 400, top: 0, bottom: 400 };
const AXES = [axisOf(-1, 1, { title: "x" }), axisOf(-1, 1, { title: "y" })];
const WHOLE = [[-1, 1], [-1, 1]];
/** @type {Program} x² + y² */
const BOWL = [["multiply", 0, 0], ["multiply", 1, 1], ["add", 2, 3]];

const viewOf = (/** @type {number} */ half) => new Viewport(AXES, AREA, [[-half, half], [-half, half]]);

test("the contours of x² + y² are closed circles to a tenth of a pixel, at any scale", () => {
  for (const half of [1e-6, 1, 1e6]) {
    const [circle, ...others] = isolines(gridOf({ program: BOWL }, viewOf(half), 3), (0.8 * half) ** 2);
    assert.deepEqual([others, circle[0]], [[], circle.at(-1)]);
    assertNear(circle.map(([x, y]) => Math.hypot(x - 200, y - 200)), circle.map(() => 160), 0.1);
  }
});

test("what a constraint forbids has a hole where it holds", () => {
  const parts = positiveParts(gridOf({ program: [...BOWL, -0.25, ["add", 4, 5]] }, viewOf(1), 3));
  assert.deepEqual([[200, 200], [295, 200], [305, 200], [1, 1]].map((pixel) => isWithin(parts, pixel)), [false, false, true, true]);
});

test("a close view gets contours of its own, and a slightly closer one moves none of them", () => {
  const levelsAt = (/** @type {number} */ half) => refinedLevels([1, 2, 4], gridOf({ program: BOWL }, viewOf(half), 9).z.sort());
  const [near, nearer] = [levelsAt(1e-3), levelsAt(0.9e-3)];
  assert.ok(near.length >= 6 && near.every((level) => level < 3e-6));
  assert.ok(nearer.filter((level) => near.includes(level)).length >= 0.7 * nearer.length);
  assert.deepEqual(refinedLevels([1, 2], [5, 5, 5]), []);
});

test("a graph is broken at a jump and a pole, but not where it is merely steep", () => {
  const breaks = (/** @type {Program} */ graph) => graphOf({ graph, points: [] }, viewOf(1), [-0.9, 0.903]).filter((point) => !point).length;
  assert.equal(breaks([["floor", 0]]), 1);
  assert.equal(breaks([1, ["divide", 2, 0]]), 1);
  assert.equal(breaks([1e4, ["multiply", 0, 2], ["tanh", 3]]), 0);
});

test("true angles widen a window, and keep the ranges clear of the bar", () => {
  const area = { ...AREA, right: 800, bottom: 430 };
  const { project, pixelSize } = new Viewport(AXES, area, fitted(WHOLE, area, true, 30));
  assertNear([project([-1, 1]), project([1, -1]), pixelSize[0] / pixelSize[1]], [[200, 30], [600, 430], 1]);
});

test("zooming keeps its point in place, and never leaves the whole picture", () => {
  assertNear(magnified(WHOLE, WHOLE, 4, [0.6, 0]), [[0.2, 0.7], [-0.25, 0.25]]);
  assertNear(magnified([[0.5, 1], [0.5, 1]], WHOLE, 0.01, [0.9, 0.9]), WHOLE);
  assertNear(magnified([[0.5, 1], [0.5, 1]], WHOLE, 1, [0, 0], [5, -0.25]), [[0.5, 1], [0.25, 0.75]]);
});

test("a glide keeps its goal in view, and shrinks by a steady ratio", () => {
  const middle = towards(WHOLE, [[0.9, 0.9002], [0, 0.0002]], 0.5);
  assertNear(middle.map(spanOf), [0.02, 0.02]);
  assert.ok(middle[0][0] < 0.9 && 0.9002 < middle[0][1]);
});

test("the camera closes in on a spiral, never backs away, and always holds the point and the one before", () => {
  const steps = [...Array(30).keys()];
  const points = steps.map((k) => [0.3 + 0.6 * 0.7 ** k * Math.cos(2 * k), 0.6 * 0.7 ** k * Math.sin(2 * k)]);
  const style = styleOf("dots", { flagged: true, tone: "ask" });
  const layer = layerOf({ style, since: steps, until: steps.map((k) => k + 1), columns: [0, 1].map((axis) => points.map((point) => point[axis])) });
  const shots = shotsOf(panelOf({ axes: AXES, layers: [layer] }), new Timeline(steps.map(() => 1)), WHOLE).map((shot) => shot ?? WHOLE);
  for (const k of steps.slice(1)) {
    assert.ok(spanOf(shots[k][0]) <= spanOf(shots[k - 1][0]));
    for (const point of [points[k - 1], points[k]]) assert.ok(shots[k].every(([low, high], axis) => low < point[axis] && point[axis] < high));
  }
  assert.ok(shots[0] === WHOLE && spanOf(shots[29][0]) < 1e-3);
});

test("a camera that roams closes in between excursions, and makes room for a point below the picture", () => {
  const steps = [...Array(40).keys()];
  const points = steps.map((k) => (k === 2 ? [0, -2] : k === 25 ? [-0.9, 0] : [0.5 + 0.01 * Math.cos(k), 0.01 * Math.sin(k)]));
  const layer = layerOf({ style: styleOf("dots", { flagged: true }), since: steps, until: steps.map((k) => k + 1), columns: [0, 1].map((axis) => points.map((point) => point[axis])) });
  const shots = shotsOf(panelOf({ axes: AXES, layers: [layer], roams: true }), new Timeline(steps.map(() => 1)), WHOLE).map((shot) => shot ?? WHOLE);
  for (const k of steps) assert.ok(shots[k].every(([low, high], axis) => low < points[k][axis] && points[k][axis] < high));
  assert.ok(spanOf(shots[15][0]) < 0.2 && spanOf(shots[39][0]) < 0.2);
});

test("ticks are whole where they must be, and differ however close the view", () => {
  const texts = (/** @type {Axis} */ axis, /** @type {number[]} */ range) => ticksOn(axis, range, 5).map(({ text }) => text);
  assert.deepEqual(texts(axisOf(0, 2, { whole: true }), [-0.1, 2.1]), ["0", "1", "2"]);
  assert.deepEqual(texts(AXES[0], [0.9999991, 1.0000021]), ["1", "1.000001", "1.000002"]);
  assert.deepEqual(texts(axisOf(1e-9, 10, { log: true }), [-9, 1]), ["10⁻⁸", "10⁻⁶", "10⁻⁴", "10⁻²", "1"]);
});

test("the pointer finds a symbol before a line before shading, and on a trail only real points", () => {
  const layers = [
    { name: "point", style: styleOf("dots", { size: 10 }), marks: [{ points: [[0, 0]] }] },
    { name: "path", style: styleOf("trail", { width: 2 }), marks: [{ points: [[0, 0], [0.5, 0]] }] },
    { name: "gap", style: styleOf("box", { width: 0, fill: 0.2 }), marks: [{ points: [[-9, -0.5], [9, 0.25]] }] },
  ];
  const said = (/** @type {Point} */ pixel) => {
    const hit = markAt(layers, panelOf({ axes: AXES }), pixel, viewOf(1).project);
    return hit && [hit.name, ...hit.details].join(": ");
  };
  assert.deepEqual([[203, 201], [270, 202], [270, 250], [270, 350]].map(said), ["point: x = 0, y = 0", "path: x = 0.5, y = 0", "gap: y from −0.5 to 0.25", null]);
});

test("a slider gives round values within its stops, and finds their places again", () => {
  const knob = /** @type {Knob} */ ({ stops: [0.001, 0.01, 0.1, 1], whole: false });
  for (let notch = 0; notch <= 200; notch += 1) {
    const value = valueAt(knob, notch / 200);
    assert.ok(0.001 <= value && value <= 1 && value === Number(value.toPrecision(3)));
    assertNear([placeOf(knob, value)], [notch / 200], 1 / 200);
  }
  assert.equal(valueAt({ ...knob, stops: [1, 10], whole: true }, 0.3), 4);
});
