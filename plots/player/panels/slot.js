// A place in the player for one picture at a time, with its tabs, its tools and its legend.

import { element, icon } from "../dom.js";
import { FlatPicture } from "../flat/flat.js";
import { inMotion } from "../scene/motion.js";
import { marksAt } from "../scene/timeline.js";
import { SolidPicture } from "../solid/solid.js";
import { Legend } from "./legend.js";
import { Tooltip } from "./tooltip.js";

const ENLARGE = "M4 4h7v2H6v5H4zM20 20h-7v-2h5v-5h2z";
const NAMED_AFTER = 0.6; // of a phase: a mark gets its name when it has nearly arrived

export class Slot {
  /** @type {Slot | null} The one with the same axes, whose picture stands level with this. */
  twin = null;

  /** @type {Map<string, FlatPicture | SolidPicture>} */
  pictures = new Map();
  /** @type {Panel[]} */
  panels = [];
  /** @type {FlatPicture | SolidPicture | null} */
  picture = null;
  /** @type {Point | null} */
  pointer = null;

  /** @type {(() => View[]) | null} Where a handle stands on the picture. */
  handlePlace = null;

  // Lanes share one legend.
  /** @param {string} name @param {SlotHandlers} handlers @param {Legend?} sharedLegend */
  constructor(name, handlers, sharedLegend = null) {
    this.name = name;
    this.handlers = handlers;
    this.isLane = Boolean(sharedLegend);
    this.legend = sharedLegend ?? new Legend(handlers.onChange);
    /** @type {(text: string, title: string, act: () => unknown) => HTMLButtonElement} */
    const tool = (text, title, act) => element("button", { class: "mn-tool", title, onclick: () => (act(), handlers.onChange()) }, text);
    this.reset = tool("Reset view", "Undo your zooming", () => this.picture.resetView());
    this.follow = tool("Follow", "Zoom in as the action shrinks", () => this.camera.follow(!this.camera.isFollowing));
    this.key = tool("Legend", "Name every mark", () => this.key.setAttribute("aria-expanded", `${this.root.classList.toggle("mn-keyed")}`));
    this.key.classList.add("mn-key");
    this.enlarge = element("button", { class: "mn-tool", "aria-label": "Enlarge", title: "Enlarge", onclick: () => handlers.onEnlarge(this) }, icon(ENLARGE));
    this.tabs = element("div", { class: "mn-tabs", role: "tablist" });
    this.tools = element("div", { class: "mn-view-tools" }, this.reset, this.follow, this.key, this.enlarge);
    this.bar = element("div", { class: "mn-bar" }, this.tabs, this.tools);
    this.hint = element("span", { class: "mn-hint" });
    this.note = element("p", { class: "mn-note" });
    this.tooltip = new Tooltip();
    this.stage = element("div", { class: "mn-stage", role: "group" });
    const legend = sharedLegend ? [] : [this.legend.root];
    this.root = element("section", { class: `mn-slot mn-${name}` }, this.bar, this.stage, this.note, ...legend);
    this.stage.append(this.hint, this.tooltip.root);
    this.sizes = new ResizeObserver(() => this.fit());
    for (const part of [this.stage, this.bar]) this.sizes.observe(part);
  }

  get camera() {
    return this.picture instanceof FlatPicture ? this.picture.camera : null;
  }

  // The chosen tab, the hidden layers and the zoom outlive a new run, wherever they still make sense.
  /** @type {(panels: Panel[], look: Look) => void} */
  setPanels(panels, look) {
    this.panels = panels;
    this.look = look;
    this.root.hidden = !panels.length;
    for (const [key, picture] of this.pictures) {
      if (panels.some((panel) => pictureKey(panel) === key)) continue;
      picture.root.remove();
      this.pictures.delete(key);
    }
    this.picture = null;
    if (this.name !== "chart" && panels.length && !look.preview) this.stage.dataset.testid = "picture";
    else delete this.stage.dataset.testid;
    if (panels.length) this.fillFor(panels.find((panel) => panel.title === this.chosen) ?? panels[0]);
  }

  /** @param {Panel} panel */
  fillFor(panel) {
    this.panel = panel;
    this.note.textContent = panel.note ?? "";
    const tab = (/** @type {Panel} */ each) =>
      element("button", { role: "tab", "aria-selected": each === panel, onclick: () => this.choose(each) }, each.title);
    this.tabs.replaceChildren(...this.panels.map(tab));
    this.stage.setAttribute("aria-label", `${panel.title}: ${panel.axes.map((axis) => axis.title).join(" against ")}`);
    if (!this.isLane) this.legend.fill([panel], this.look.palette, this.name === "chart" ? this.look.runners : []);
    const key = pictureKey(panel);
    if (!this.pictures.has(key)) {
      /** @type {PictureHandlers} */
      const handlers = {
        onClick: (point, picked) => this.handlers.onClick(this, point, picked),
        layers: () => this.arrived ?? [],
        onChange: this.handlers.onChange,
        onHover: (pixel) => ((this.pointer = pixel), this.describe()),
      };
      this.pictures.set(key, new (panel.axes.length > 2 ? SolidPicture : FlatPicture)(this.stage, handlers));
    }
    this.picture = this.pictures.get(key);
    for (const picture of this.pictures.values()) picture.root.hidden = picture !== this.picture;
    this.size = "";
  }

  get hints() {
    const { axes, draggable, click } = this.panel;
    const zoom = this.look.touch ? "pinch to zoom" : "scroll to zoom";
    if (axes.length > 2) return ["drag to turn", zoom];
    if (!this.look.picks || (!click && axes.every((axis) => axis.unknown === null))) return [zoom];
    if (draggable) return ["drag the point"];
    return [click || (axes.some((axis) => axis.unknown < 0) ? "with Edit rows on, a click adds a point" : "click to move the start"), zoom];
  }

  /** @param {Panel} panel */
  choose(panel) {
    const hadFocus = this.tabs.contains(document.activeElement);
    this.chosen = panel.title;
    this.fillFor(panel);
    if (hadFocus) this.tabs.querySelectorAll("button")[this.panels.indexOf(panel)].focus();
    this.handlers.onResize();
  }

  // Where the bar floats on the picture.
  get headroom() {
    return Math.max(0, this.bar.offsetTop + this.bar.offsetHeight - this.stage.offsetTop);
  }

  // Sets the picture up if it is new or its room has changed, and returns whether it did.
  setUp() {
    const { stage } = this;
    const [width, height] = [Math.max(stage.clientWidth, 50), Math.max(stage.clientHeight, 50)];
    const headroom = Math.max(this.headroom, this.twin?.headroom ?? 0);
    if (!this.picture || `${[width, height, headroom]}` === this.size) return false;
    /** @type {string} */
    this.size = `${[width, height, headroom]}`;
    /** @type {View[]} */
    this.covered = [{ left: 0, right: width, top: -1, bottom: headroom }];
    this.picture.setUp(this.panel, { ...this.look, headroom }, width, height);
    return true;
  }

  fit() {
    if ([this.setUp(), this.twin?.setUp()].includes(true)) this.handlers.onResize();
  }

  // Returns whether its camera is still on the move. A quiz may hold marks back, and add its own.
  /** @type {(moment: Moment) => boolean} */
  draw(moment) {
    const { picture, panel } = this;
    const { frame, passed, quiz } = moment;
    if (!picture) return false;
    if (!this.size) this.setUp();
    const isMoving = picture.aim(moment.step, moment.now, moment.isFast);
    const wanted = panel.layers.filter((layer) => !this.legend.hidden.has(layer.name));
    /** @type {(frame: number) => Shown[]} */
    const at = (frame) =>
      wanted.map((layer) => ({ name: layer.name, line: layer.line, style: layer.style, marks: marksAt(layer, frame).map((mark) => picture.sharpened(mark, layer.style)) }));
    const arrived = quiz?.isOn ? quiz.edit(at(frame), panel) : at(frame);
    /** @type {Shown[]} */
    this.arrived = arrived;
    const before = passed < 1 ? at(frame - 1) : arrived;
    const focus = arrived.find(({ style, marks }) => style.flagged && style.tone === "ask" && marks.length)?.marks[0].points[0];
    const layers = passed < 1 ? arrived.flatMap((layer, k) => inMotion(before[k].marks, layer, passed, picture.space, focus)) : arrived;
    // Words go only with marks that are where the method put them.
    const isStill = (/** @type {Shown} */ { marks, style }, /** @type {number} */ k) =>
      passed >= Math.max(NAMED_AFTER, style.delay ? 0.9 : 0) || (marks.length === before[k].marks.length && marks.at(-1) === before[k].marks.at(-1));
    const resting = arrived.filter(isStill);
    const hasNames = this.name !== "chart" && !this.isLane && !moment.isFast && !this.camera?.held;
    /** @type {Drawing} */
    this.drawing = { layers, focus, resting, named: hasNames ? resting : [], covered: [...this.covered, ...(this.handlePlace?.() ?? [])] };
    picture.draw(this.drawing);
    this.isAtRest = passed === 1 && !isMoving && !moment.isFast;
    this.showTools(moment);
    this.describe();
    return isMoving;
  }

  /** @param {Moment} moment */
  showTools({ frame, quiz }) {
    const { camera } = this;
    this.reset.hidden = !this.picture.isMovedByHand;
    if (!camera?.held) {
      this.follow.hidden = !camera?.canFollow;
      this.follow.setAttribute("aria-pressed", `${Boolean(camera?.isFollowing)}`);
    }
    const hint = this.name === "main" && !quiz?.isOn ? this.hints.join(" · ") : "";
    if (hint !== this.hint.textContent) this.hint.textContent = hint;
    if (!this.isLane) this.legend.show(frame);
  }

  describe() {
    const hit = this.pointer && this.isAtRest && this.picture?.describe(this.pointer, this.drawing.layers);
    this.tooltip.show(hit || null, this.pointer, this.look.palette);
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
