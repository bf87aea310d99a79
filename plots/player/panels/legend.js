// The names of the marks. A click on a name hides its marks.

import { element, freshContext } from "../dom.js";
import { Painter } from "../drawing/paint.js";
import { CONTOUR } from "../flat/backdrop.js";
import { hasMarksAt } from "../scene/timeline.js";

export class Legend {
  /** @param {() => void} onToggle */
  constructor(onToggle) {
    this.root = element("div", { class: "mn-legend", role: "group", "aria-label": "Legend" });
    this.onToggle = onToggle;
    this.hidden = new Set();
    /** @type {(LegendEntry & { button: HTMLElement })[]} */
    this.entries = [];
  }

  // `namedElsewhere` are left out.
  /** @type {(panels: Panel[], palette: Palette, namedElsewhere?: string[]) => void} */
  fill(panels, palette, namedElsewhere = []) {
    const entries = legendEntries(panels).filter(({ name }) => !namedElsewhere.includes(name));
    // Swatches are slow to make, and a drag brings the same entries many times a second.
    const key = JSON.stringify([palette, entries.map(({ name, styles }) => [name, styles])]);
    this.entries = entries.map((entry, k) => ({ ...entry, button: key === this.key ? this.entries[k].button : this.button(entry, palette) }));
    if (key !== this.key) this.root.replaceChildren(...this.entries.map(({ button }) => button));
    /** @type {string} */
    this.key = key;
  }

  /** @type {(entry: LegendEntry, palette: Palette) => HTMLElement} */
  button({ name, styles, layers }, palette) {
    if (!layers.length) return element("span", {}, swatch(styles, palette), name);
    const toggle = () => {
      this.hidden[this.hidden.has(name) ? "delete" : "add"](name);
      button.setAttribute("aria-pressed", `${!this.hidden.has(name)}`);
      this.onToggle();
    };
    const attributes = { "aria-pressed": !this.hidden.has(name), title: "Show or hide", onclick: toggle };
    const button = element("button", attributes, swatch(styles, palette), name);
    return button;
  }

  // An entry keeps its place while its marks are away, so that the legend never shifts.
  /** @param {number} frame */
  show(frame) {
    for (const { layers, button } of this.entries) {
      button.classList.toggle("mn-absent", layers.length > 0 && !layers.some((layer) => hasMarksAt(layer, frame)));
    }
  }
}

// Layers of one name in a panel share an entry, and so do equal entries of several panels.
/** @type {(panels: Panel[]) => LegendEntry[]} */
export function legendEntries(panels) {
  const entries = new Map();
  for (const panel of panels) {
    if (panel.backdrop) {
      const contours = { name: `contours of ${panel.backdrop.name}`, styles: [{ ...CONTOUR, width: 1 }] };
      const surface = { shape: "area", tone: "muted", width: 0, fill: 0.5, opacity: 1, size: 0 };
      entries.set("", { ...(panel.axes.length > 2 ? { name: panel.backdrop.name, styles: [surface] } : contours), layers: [] });
    }
    for (const name of new Set(panel.layers.map((layer) => layer.name))) {
      const layers = panel.layers.filter((layer) => layer.name === name);
      const styles = layers.map(({ style }) => style);
      const key = JSON.stringify([name, styles]);
      entries.set(key, { name, styles, layers: [...(entries.get(key)?.layers ?? []), ...layers] });
    }
  }
  return [...entries.values()];
}

/** @type {(styles: Style[], palette: Palette) => HTMLElement} */
export function swatch(styles, palette) {
  const canvas = element("canvas", { class: "mn-swatch", "aria-hidden": "true" });
  paintSwatch(freshContext(canvas, 24, 18, 2), styles, palette);
  return canvas;
}

/** @type {(context: Context, styles: Style[], palette: Palette) => void} */
export function paintSwatch(context, styles, palette) {
  const painter = new Painter(context, { left: 0, right: 24, top: 0, bottom: 18 }, palette, 0);
  const patch = [[3, 4], [21, 4], [21, 15], [3, 15]];
  const zigzag = [[2, 11], [9, 4], [15, 10], [22, 5]];
  for (const style of styles) {
    const stroke = style.fill ? zigzag : [[1, 9], [style.size ? 17 : 22, 9]];
    const piece = { dots: [[12, 9]], area: patch, box: patch }[style.shape] ?? stroke;
    const legible = { ...style, size: Math.min(style.size, 13), opacity: Math.max(style.opacity, 0.5) };
    painter.shade([piece], legible, 1);
    painter.stroke([piece], legible);
    painter.symbols([piece], legible);
  }
}
