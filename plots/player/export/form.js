// The choices in the download dialog. They are kept from one opening to the next.

import { element } from "../dom.js";
import { SPEEDS } from "../scene/pace.js";
import { Refusal, usualSize } from "./layout.js";

const KINDS = { figure: "Figure", clip: "Clip", frames: "Slides" };
const USUAL_FRAMES = 12; // steps
/** @type {Record<string, number>} */
const IN_CENTIMETRES = { cm: 1, in: 2.54, px: 2.54 / 96 };

/** @type {(words: string, ...fields: Child[]) => HTMLElement} */
const row = (words, ...fields) => element("div", { class: "mn-row" }, element("span", {}, words), ...fields);
/** @type {(label: string, attributes: Attributes) => HTMLInputElement} */
const numberField = (label, attributes) => element("input", { type: "number", "aria-label": label, "data-own-keys": "", min: 0, ...attributes });
const checkbox = (checked = false) => Object.assign(element("input", { type: "checkbox" }), { checked });
/** @type {(box: HTMLElement, words: string, title: string) => HTMLElement} */
const labelled = (box, words, title) => element("label", { title }, box, words);

export class OrderForm {
  /** @type {Order["kind"]} */
  kind = "figure";
  /** @type {Record<string, Size>} Those that were typed, for each kind. */
  sizes = {};
  width = numberField("Width", { step: "any", oninput: () => this.keepSize() });
  height = numberField("Height", { step: "any", oninput: () => this.keepSize() });
  first = numberField("First step", { oninput: () => (this.hasOwnSteps = true) });
  last = numberField("Last step", { oninput: () => (this.hasOwnSteps = true) });
  title = checkbox();
  legend = checkbox(true);
  caption = checkbox();
  byLine = checkbox();
  hasOwnSteps = false;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.tabs = Object.entries(KINDS).map(([kind, words]) =>
      element("button", { role: "tab", "data-kind": kind, onclick: () => (this.turnTo(/** @type {Order["kind"]} */ (kind)), onChange()) }, words),
    );
    this.tabList = element("div", { class: "mn-tabs", role: "tablist" }, ...this.tabs);
    this.panel = element("select", { "aria-label": "Picture", oninput: () => this.showSize() });
    this.unit = element("select", { "aria-label": "Unit", oninput: () => this.convertSize() }, ...Object.keys(IN_CENTIMETRES).map((unit) => element("option", {}, unit)));
    const speeds = SPEEDS.map((speed) => element("option", { value: speed }, `${speed} a second`));
    this.speed = element("select", { "aria-label": "Speed of the clip" }, element("option", { value: "" }, "Slow, then faster"), ...speeds);
    const extras = [labelled(this.title, "Title", "The method, the step and the formula"), labelled(this.legend, "Legend", "The names of the marks"), labelled(this.caption, "Caption", "What the step does")];
    this.stepRow = row("Steps", this.first, "to", this.last);
    this.speedRow = row("Speed", this.speed);
    this.grainRow = row("", labelled(this.byLine, "A frame for each line", "Of the pseudocode, in every step"));
    const rows = [row("Picture", this.panel), row("Size", this.width, "×", this.height, this.unit), row("With", ...extras)];
    this.root = element("div", { class: "mn-order", oninput: onChange }, this.tabList, ...rows, this.stepRow, this.speedRow, this.grainRow);
  }

  /** @param {Player} player */
  fill({ scene, gallery, timeline }) {
    const [onShow, chosen] = [gallery.slots.filter((slot) => slot.picture).map((slot) => slot.panel), this.panel.selectedOptions[0]?.text];
    const [lanes, others] = [true, false].map((isLane) => onShow.filter((panel) => (panel.slot === "lane") === isLane));
    /** @type {{ words: string, panels: Panel[] }[]} */
    this.choices = [
      ...(lanes.length > 1 ? [{ words: "All lanes", panels: lanes }] : []),
      ...scene.panels.map((panel) => ({ words: panel.title, panels: [panel] })),
      ...(onShow.length > 1 ? [{ words: "The whole view", panels: [...lanes, ...others] }] : []),
    ];
    this.panel.replaceChildren(...this.choices.map(({ words }) => element("option", {}, words)));
    const foremost = gallery.enlarged?.panel ?? lanes[0] ?? others[0];
    const usual = this.choices.findIndex(({ panels }) => panels[0] === foremost && (panels.length === 1 || !gallery.enlarged));
    const kept = foremost?.title === this.foremost ? this.choices.findIndex(({ words }) => words === chosen) : -1;
    this.panel.selectedIndex = kept < 0 ? usual : kept;
    this.foremost = foremost?.title;
    if (scene !== this.scene) this.hasOwnSteps = false;
    /** @type {Scene} */
    this.scene = scene;
    this.lastStep = Math.max(0, timeline.steps - 1);
    this.first.max = this.last.max = `${this.lastStep}`;
    this.tabList.hidden = !this.lastStep;
    this.turnTo(this.lastStep ? this.kind : "figure");
  }

  /** @param {Order["kind"]} kind */
  turnTo(kind) {
    this.kind = kind;
    for (const tab of this.tabs) tab.setAttribute("aria-selected", `${tab.dataset.kind === kind}`);
    this.stepRow.hidden = kind === "figure";
    this.speedRow.hidden = kind !== "clip";
    this.grainRow.hidden = kind !== "frames" || this.scene.kind !== "run";
    if (!this.hasOwnSteps) [this.first.valueAsNumber, this.last.valueAsNumber] = [0, Math.min(this.lastStep, kind === "frames" ? USUAL_FRAMES : Infinity)];
    this.showSize();
  }

  get panels() {
    return this.choices[this.panel.selectedIndex]?.panels ?? [];
  }

  get size() {
    return this.sizes[this.kind] ?? usualSize(this.kind, this.panels.length);
  }

  showSize() {
    [this.width.valueAsNumber, this.height.valueAsNumber, this.unit.value] = this.size;
  }

  keepSize() {
    this.sizes[this.kind] = [this.width.valueAsNumber, this.height.valueAsNumber, this.unit.value];
  }

  // Unless the numbers were plainly typed for the new unit, the figure keeps its size.
  convertSize() {
    const [[width, height, unit], wanted] = [this.size, this.unit.value];
    const isMeant = this.kind in this.sizes && width >= 100 === (wanted === "px");
    const convert = (/** @type {number} */ side) => (isMeant ? side : Number(((side * IN_CENTIMETRES[unit]) / IN_CENTIMETRES[wanted]).toFixed(wanted === "px" ? 0 : 2)));
    this.sizes[this.kind] = [convert(width), convert(height), wanted];
    this.showSize();
  }

  // A figure is of the frame on screen.
  /** @type {(seen: { step: number, frame: number }) => Order} */
  order({ step, frame }) {
    const { kind, size } = this;
    const common = { kind, size, title: this.title.checked, legend: this.legend.checked, caption: this.caption.checked };
    if (kind === "figure") return { ...common, steps: [step, step], frame };
    const steps = [this.first.valueAsNumber, this.last.valueAsNumber];
    if (!steps.every(Number.isInteger) || steps[0] < 0 || steps[0] > steps[1] || steps[1] > this.lastStep) {
      throw new Refusal(`The steps must be whole numbers from 0 to ${this.lastStep}, the smaller first.`);
    }
    return { ...common, steps, speed: Number(this.speed.value) || null, byLine: this.byLine.checked && !this.grainRow.hidden };
  }
}
