import assert from "node:assert/strict";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { unpack } from "../../plots/player/scene/packing.js";
import { Timeline, hasMarksAt, marksAt, piecesOf } from "../../plots/player/scene/timeline.js";
import { layerOf, styleOf } from "./support.js";

test("frames, steps and phases agree", () => {
  const timeline = new Timeline([2, 1, 3]);
  const frames = [0, 1, 2, 3, 4, 5];
  assert.deepEqual(frames.map((frame) => timeline.stepAt(frame)), [0, 0, 1, 2, 2, 2]);
  assert.deepEqual(frames.map((frame) => timeline.phaseAt(frame)), [0, 1, 0, 0, 1, 2]);
  assert.deepEqual([-1, 0, 1, 2, Infinity].map((step) => timeline.endOf(step)), [1, 1, 2, 5, 5]);
  assert.equal(timeline.lastFrame, 5);
});

test("a run with no steps has one frame", () => {
  const timeline = new Timeline([]);
  assert.deepEqual([timeline.lastFrame, timeline.endOf(3), timeline.stepAt(0)], [0, 0, 0]);
});

test("a mark is on show from its first frame until before its last, and 0 means for ever", () => {
  const layer = layerOf({ since: [1, 3], until: [2, 0], sizes: [1, 2], columns: [[0, 1, 2], [5, 6, null]], extras: { 1: { label: "b" } } });
  assert.deepEqual([0, 1, 2, 3, 99].map((frame) => marksAt(layer, frame).length), [0, 1, 0, 1, 1]);
  assert.deepEqual([0, 1, 2, 3, 99].map((frame) => hasMarksAt(layer, frame)), [false, true, false, true, true]);
  const [{ points, label }] = marksAt(layer, 3);
  assert.deepEqual([points, label], [[[1, 6], null], "b"]);
});

test("a line breaks at a gap, a trail joins its marks, and a box has four corners", () => {
  const marks = [{ points: [[0, 0], null, [1, 1]] }, { points: [[2, 2], [3, 4]] }];
  assert.deepEqual(piecesOf(marks, styleOf("line")), [[[0, 0]], [[1, 1]], [[2, 2], [3, 4]]]);
  assert.deepEqual(piecesOf(marks, styleOf("trail")), [[[0, 0]], [[1, 1], [2, 2], [3, 4]]]);
  assert.deepEqual(piecesOf(marks, styleOf("box")), [[[2, 2], [3, 2], [3, 4], [2, 4]]]);
});

test("a packed scene keeps its letters", async () => {
  assert.deepEqual(await unpack(gzipSync('{"title":"θ − x₁"}').toString("base64")), { title: "θ − x₁" });
});
