// A place in the player for one picture at a time, with its tabs and its legend.

import { element } from "../dom.js";
import { FlatPicture } from "../flat/flat.js";
import { marksAt } from "../scene/timeline.js";
import { SolidPicture } from "../solid/solid.js";
import { Legend } from "./legend.js";

export class Slot {
  // `onClick` hears of a click as (slot, point, [index of the unknown, value] pairs). Lanes share one legend.
  /** @param {string} name @param {OnClick} onClick @param {Legend?} sharedLegend */
  constructor(name, onClick, sharedLegend = null) {
    this.tabs = element("div", { class: "mn-tabs", role: "tablist" });
    this.hint = element("span", { class: "mn-hint" });
    this.reset = element("button", { class: "mn-reset", hidden: "", onclick: () => this.resetView() }, "Reset view");
    this.stage = element("div", { class: "mn-stage", role: "img" });
    this.legend = sharedLegend ?? new Legend(() => this.draw());
    const bar = element("div", { class: "mn-bar" }, this.tabs, this.hint, this.reset);
    this.root = element("section", { class: `mn-slot mn-${name}` }, bar, this.stage, ...(sharedLegend ? [] : [this.legend.root]));
    this.name = name;
    this.onClick = onClick;
    this.isLane = Boolean(sharedLegend);
    this.pictures = new Map();
    /** @type {Panel[]} */
    this.panels = [];
    this.frame = 0;
    this.sizes = new ResizeObserver(() => this.fit());
    this.sizes.observe(this.stage);
  }

  // The chosen tab, the hidden layers and the zoom outlive a new run, wherever they still make sense.
  /** @type {(panels: Panel[], look: Look) => void} */
  setPanels(panels, look) {
    this.panels = panels;
    this.look = look;
    this.root.hidden = !panels.length;
    for (const [key, picture] of this.pictures) {
      if (panels.some((panel) => pictureKey(panel) === key)) continue;
      picture.destroy();
      this.pictures.delete(key);
    }
    this.picture = null;
    if (panels.length) this.fillFor(panels.find((panel) => panel.title === this.chosen) ?? panels[0]);
  }

  /** @param {Panel} panel */
  fillFor(panel) {
    this.panel = panel;
    const tab = (/** @type {Panel} */ each) =>
      element("button", { role: "tab", "aria-selected": each === panel, onclick: () => this.choose(each) }, each.title);
    this.tabs.replaceChildren(...this.panels.map(tab));
    this.stage.setAttribute("aria-label", `${panel.title}: ${panel.axes.map((axis) => axis.title).join(" against ")}`);
    if (!this.isLane) this.legend.fill([panel], this.look.palette, this.name === "chart" ? this.look.runners : []);
  }

  get hints() {
    const { axes, draggable, click } = this.panel;
    const zoom = this.look.touch ? [] : [axes.length > 2 ? "scroll to zoom" : "drag to zoom"];
    if (axes.length > 2) return ["drag to turn", ...zoom];
    if (!this.look.picks || axes.every((axis) => axis.unknown === null)) return zoom;
    if (draggable) return ["drag the point"];
    return [click || (axes.some((axis) => axis.unknown < 0) ? "click to add a point" : "click to move the start"), ...zoom];
  }

  /** @param {Panel} panel */
  async choose(panel) {
    const hadFocus = this.tabs.contains(document.activeElement);
    this.chosen = panel.title;
    this.fillFor(panel);
    if (hadFocus) this.tabs.querySelectorAll("button")[this.panels.indexOf(panel)].focus();
    await this.setUp();
  }

  async setUp() {
    if (this.root.hidden || !this.panel) return;
    const key = pictureKey(this.panel);
    if (!this.pictures.has(key)) {
      /** @type {PictureHandlers} */
      const handlers = { onClick: (...click) => this.onClick(this, ...click), onZoom: () => this.draw() };
      this.pictures.set(key, new (this.panel.axes.length > 2 ? SolidPicture : FlatPicture)(this.stage, handlers));
    }
    this.picture = this.pictures.get(key);
    for (const picture of this.pictures.values()) picture.root.hidden = picture !== this.picture;
    await this.picture.setUp(this.panel, this.look, ...this.size);
    this.draw();
  }

  get size() {
    return [Math.max(this.stage.clientWidth, 50), Math.max(this.stage.clientHeight, 50)];
  }

  fit() {
    const [width, height] = this.size;
    if (this.picture && (this.picture.width !== width || this.picture.height !== height)) this.setUp();
  }

  resetView() {
    this.picture.resets += 1;
    this.setUp();
  }

  // A quiz may hold marks back, and add its own.
  /** @type {(frame?: number, quiz?: Quiz) => void} */
  draw(frame = this.frame, quiz = this.quiz) {
    this.frame = frame;
    this.quiz = quiz;
    if (!this.picture || this.picture.ready === false) return;
    const wanted = this.panel.layers.filter((layer) => !this.legend.hidden.has(layer.name));
    const layers = wanted.map((layer) => ({ name: layer.name, style: layer.style, marks: marksAt(layer, frame) }));
    this.layers = quiz?.isOn ? quiz.edit(layers, this.panel) : layers;
    this.picture.draw(this.layers);
    this.reset.hidden = !this.picture.isZoomed;
    this.hint.textContent = this.name === "main" && !quiz?.isOn ? this.hints.join(" · ") : "";
    if (!this.isLane) this.legend.show(frame);
  }

  destroy() {
    this.sizes.disconnect();
    this.setPanels([], this.look);
    this.root.remove();
  }
}

/** @param {Panel} panel */
function pictureKey(panel) {
  return `${panel.axes.length} ${panel.title}`;
}
