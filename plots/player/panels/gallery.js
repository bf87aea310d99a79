// All the pictures of a show: the main one, one beside it, a chart, and in a race a lane for each method.
// It draws them together, again and again while a step is being acted out or a camera is on the move.

import { prefersStillness } from "../browser.js";
import { element } from "../dom.js";
import { Legend } from "./legend.js";
import { Slot } from "./slot.js";

const LEAST_LANE = 230; // pixels of width

export class Gallery {
  /** @type {Slot[]} */
  lanes = [];
  /** @type {Slot | null} */
  enlarged = null;
  /** @type {Cue | null} */
  cue = null;
  request = 0;
  isMoving = false;

  // `onDraw` hears which frame is being acted out, if one is, and whether anything is on the move.
  /** @param {{ onClick: OnClick, onDraw: (acted: number | null, isMoving: boolean) => void, onEnlarge: () => void }} handlers @param {boolean} preview */
  constructor({ onClick, onDraw, onEnlarge }, preview) {
    this.onDraw = onDraw;
    /** @type {SlotHandlers} */
    this.handlers = {
      onClick,
      onChange: () => this.drawSoon(),
      onResize: () => this.draw(),
      onEnlarge: (slot) => (this.enlarge(slot === this.enlarged ? null : slot), onEnlarge()),
    };
    const names = preview ? ["main"] : ["main", "beside", "chart"];
    this.fixed = Object.fromEntries(names.map((name) => [name, new Slot(name, this.handlers)]));
    this.laneLegend = new Legend(this.handlers.onChange);
    this.laneGrid = element("div", { class: "mn-lane-grid" });
    this.laneArea = element("div", { class: "mn-lanes" }, this.laneGrid, this.laneLegend.root);
    const { main, beside, chart } = this.fixed;
    this.chartArea = element("div", { class: "mn-chart-area" }, ...(preview ? [] : [chart.root]));
    this.root = element("div", { class: "mn-pictures" }, main.root, ...(preview ? [] : [beside.root, this.laneArea]));
  }

  get slots() {
    return [...Object.values(this.fixed), ...this.lanes];
  }

  get slotsOnShow() {
    return this.enlarged ? [this.enlarged] : this.slots.filter((slot) => slot.picture);
  }

  /** @type {(panels: Panel[], look: Look) => void} */
  setPanels(panels, look) {
    this.root.classList.toggle("mn-stacked", panels.some((panel) => panel.stacked));
    // Two pictures with the same axes are there to be compared, so they get the same room.
    const [one, other] = ["main", "beside"].map((slot) => JSON.stringify(panels.find((panel) => panel.slot === slot)?.axes.map(({ title, range }) => [title, range])));
    if (this.fixed.beside) {
      const { main, beside } = this.fixed;
      [main.twin, beside.twin] = this.root.classList.toggle("mn-twins", Boolean(one) && one === other) ? [beside, main] : [null, null];
    }
    for (const [name, slot] of Object.entries(this.fixed)) slot.setPanels(panels.filter((panel) => panel.slot === name), look);
    const lanes = panels.filter((panel) => panel.slot === "lane");
    for (const spare of this.lanes.splice(lanes.length)) spare.destroy();
    while (this.lanes.length < lanes.length) {
      this.lanes.push(new Slot("lane", this.handlers, this.laneLegend));
      this.laneGrid.append(this.lanes.at(-1).root);
    }
    lanes.forEach((panel, index) => this.lanes[index].setPanels([panel], { ...look, compact: true }));
    this.laneArea.hidden = !lanes.length;
    this.laneLegend.fill(lanes, look.palette);
    if (this.enlarged && !this.enlarged.picture) this.enlarge(null);
  }

  arrangeLanes() {
    const count = this.lanes.length;
    if (!count) return;
    this.columns = Math.max(1, Math.min(count > 4 ? 3 : 2, count, Math.floor(this.root.clientWidth / LEAST_LANE)));
    this.laneGrid.style.setProperty("--columns", `${this.columns}`);
  }

  /** @param {Slot | null} chosen */
  enlarge(chosen) {
    const { chart } = this.fixed;
    const home = chosen === chart ? this.root : this.chartArea;
    if (chart.root.parentElement !== home) home.append(chart.root);
    this.enlarged = chosen;
    this.root.classList.toggle("mn-has-enlarged", Boolean(chosen));
    for (const slot of this.slots) {
      slot.root.classList.toggle("mn-enlarged", slot === chosen);
      slot.enlarge.setAttribute("aria-pressed", `${slot === chosen}`);
    }
  }

  /** @param {Cue} cue */
  show(cue) {
    this.cue = { ...cue, began: performance.now() };
    if (cue.acting || !this.isMoving) this.draw(); // or else the drawing that is due in this frame will do
  }

  drawSoon() {
    this.request ||= requestAnimationFrame(() => this.draw());
  }

  // With `atOnce`, whatever is on its way arrives.
  draw(atOnce = prefersStillness()) {
    cancelAnimationFrame(this.request);
    this.request = 0;
    const { cue } = this;
    if (!cue) return;
    const now = performance.now();
    if (atOnce) cue.acting = null;
    const time = cue.acting ? cue.acting.from + ((cue.frame - cue.acting.from) * (now - cue.began)) / cue.acting.milliseconds : Infinity;
    const isActing = time < cue.frame;
    /** @type {Moment} */
    const moment = { ...cue, frame: isActing ? Math.floor(time) + 1 : cue.frame, passed: isActing ? time % 1 : 1, now: atOnce ? null : now };
    const isMoving = (this.isMoving = this.slotsOnShow.map((slot) => slot.draw(moment)).includes(true) || isActing);
    this.laneLegend.show(moment.frame);
    this.onDraw(isActing ? moment.frame : null, isMoving);
    if (isMoving) this.drawSoon();
  }

  destroy() {
    cancelAnimationFrame(this.request);
    this.cue = null;
    for (const slot of this.slots) slot.destroy();
  }
}
