import assert from "node:assert/strict";
import { test } from "node:test";

import { setType } from "../../plots/player/drawing/paint.js";
import { Film, TICK } from "../../plots/player/export/film.js";
import { Sheet } from "../../plots/player/export/sheet.js";
import { Refusal, panelsNamed, paperOf, placesFor } from "../../plots/player/export/layout.js";
import { Timeline } from "../../plots/player/scene/timeline.js";

/** @type {(...slots: string[]) => Panel[]} */
const panelsIn = (...slots) => slots.map((slot, k) => /** @type {Panel} */ ({ slot, title: `Picture ${k}` }));

test("a clip goes only forward, from its first step at rest to its last", () => {
  const timeline = new Timeline(Array(5000).fill(3));
  for (const [first, last, speed] of [[0, 4999, null], [7, 9, 0.5], [3, 400, 60], [4, 4, null]]) {
    const film = new Film(timeline, first, last, speed);
    const moments = Array.from({ length: film.milliseconds / TICK }, (_, k) => film.at(k * TICK));
    const times = moments.map(({ frame, passed }) => frame - 1 + passed);
    assert.ok(times.every((time, k) => !k || time >= times[k - 1]));
    assert.deepEqual([times[0], times.at(-1)], [timeline.endOf(first), timeline.endOf(last)]);
    assert.equal(moments.some(({ passed }) => passed < 1), first < last && speed !== 60);
    assert.ok(film.milliseconds < 35_000);
  }
});

test("pictures stay inside their room, and apart", () => {
  const room = { left: 5, right: 800, top: 40, bottom: 500 };
  for (const slots of [["chart"], ["main", "chart"], ["main", "beside", "chart"], [...Array(5).fill("lane"), "chart"]]) {
    const places = placesFor(panelsIn(...slots), room);
    assert.equal(places.length, slots.length);
    places.forEach((a, k) => {
      assert.ok(a.left >= room.left && a.top >= room.top && a.right <= room.right + 1e-9 && a.bottom <= room.bottom + 1e-9);
      for (const b of places.slice(0, k)) assert.ok(b.right < a.left || b.bottom < a.top);
    });
  }
});

test("a panel is named by its title or its slot, and a wrong name lists the right ones", () => {
  const panels = panelsIn("lane", "lane", "chart", "chart");
  assert.deepEqual(panelsNamed(panels), panels.slice(0, 3));
  assert.deepEqual(panelsNamed(panels, "main"), panels.slice(0, 2));
  assert.deepEqual(panelsNamed(panels, " picture 3"), [panels[3]]);
  assert.throws(() => panelsNamed(panels, "beside"), /“Picture 0”, “Picture 1”/);
});

test("a size that cannot be drawn is refused", () => {
  for (const width of [NaN, 0, -12, 3, 51]) assert.throws(() => paperOf([width, 9, "cm"], 1, false), Refusal);
  assert.throws(() => paperOf([3840, 2160, "px"], 1, true), Refusal);
  assert.deepEqual(paperOf([4, 3, "in"], 1, false).dots, [1200, 900]);
});

test("a figure's legend names a box and a dot of one name, and nothing that has no ink", () => {
  /** @type {(name: string, shape: string, size: number, fill?: number) => any} */
  const layer = (name, shape, size, fill = 0) => ({ name, style: { tone: "alarm", shape, size, fill, opacity: 1, width: 1 }, since: [1] });
  const panels = [[layer("infeasible", "box", 0, 0.2)], [layer("infeasible", "dots", 9), layer("labels", "dots", 0.01)], [layer("infeasible", "dots", 7)]];
  const entries = Sheet.prototype.legendOf.call({ cut: String }, panels.map((layers) => /** @type {Panel} */ ({ layers })), () => new Set(), [0, 1]);
  assert.deepEqual(entries.map(({ text, styles }) => `${text} ${styles[0].shape}`), ["infeasible box", "infeasible dots"]);
});

test("a subscript is painted smaller and lower, with no underscore", () => {
  /** @type {unknown[][]} */
  const painted = [];
  const context = {
    font: "600 12px serif",
    measureText: (/** @type {string} */ text) => ({ width: 10 * text.length }),
    fillText: (/** @type {string} */ text, /** @type {number} */ x, /** @type {number} */ y) => painted.push([text, x, y > 0, context.font]),
  };
  setType(/** @type {Context} */ (/** @type {unknown} */ (context)), "fillText", "a_N = petal_length", 0, 0);
  assert.deepEqual(painted, [["a", 0, false, "600 12px serif"], ["N", 10, true, "600 9px serif"], ["= petal_length", 30, false, "600 12px serif"]]);
});
