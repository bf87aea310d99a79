// All the pictures of a show: the main one, one beside it, a chart, and in a race a lane for each method.

import { element } from "../dom.js";
import { Legend } from "./legend.js";
import { Slot } from "./slot.js";

export class Gallery {
  /** @param {OnClick} onClick @param {boolean} preview */
  constructor(onClick, preview) {
    const names = preview ? ["main"] : ["main", "beside", "chart"];
    this.fixed = Object.fromEntries(names.map((name) => [name, new Slot(name, onClick)]));
    this.onClick = onClick;
    /** @type {Slot[]} */
    this.lanes = [];
    this.frame = 0;
    this.laneLegend = new Legend(() => this.draw(this.frame));
    this.laneGrid = element("div", { class: "mn-lane-grid" });
    this.laneArea = element("div", { class: "mn-lanes" }, this.laneGrid, this.laneLegend.root);
    const { main, beside } = this.fixed;
    this.root = element("div", { class: "mn-pictures" }, main.root, ...(preview ? [] : [beside.root, this.laneArea]));
  }

  get slots() {
    return [...Object.values(this.fixed), ...this.lanes];
  }

  /** @type {(panels: Panel[], look: Look) => void} */
  setPanels(panels, look) {
    for (const [name, slot] of Object.entries(this.fixed)) slot.setPanels(panels.filter((panel) => panel.slot === name), look);
    const lanes = panels.filter((panel) => panel.slot === "lane");
    for (const spare of this.lanes.splice(lanes.length)) spare.destroy();
    while (this.lanes.length < lanes.length) {
      this.lanes.push(new Slot("lane", this.onClick, this.laneLegend));
      this.laneGrid.append(this.lanes.at(-1).root);
    }
    lanes.forEach((panel, index) => this.lanes[index].setPanels([panel], { ...look, compact: true }));
    this.laneArea.hidden = !lanes.length;
    this.columns = lanes.length > 4 ? 3 : Math.min(lanes.length, 2);
    this.laneGrid.style.setProperty("--columns", `${this.columns}`);
    this.laneLegend.fill(lanes, look.palette);
  }

  setUp() {
    return Promise.all(this.slots.map((slot) => slot.setUp()));
  }

  /** @type {(frame: number, quiz?: Quiz) => void} */
  draw(frame, quiz) {
    this.frame = frame;
    for (const slot of this.slots) slot.draw(frame, quiz);
    this.laneLegend.show(frame);
  }

  destroy() {
    for (const slot of this.slots) slot.destroy();
  }
}
