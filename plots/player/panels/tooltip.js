// The name and the numbers of what is under the pointer, beside it.

import { element } from "../dom.js";

const GAP = 14; // pixels from the pointer

export class Tooltip {
  constructor() {
    this.ring = element("div", { class: "mn-ring" });
    this.text = element("div", { class: "mn-tip", role: "tooltip" });
    this.root = element("div", { class: "mn-hover", hidden: "" }, this.ring, this.text);
  }

  /** @type {(hit: Hit | null, pointer: Point | null, palette: Palette) => void} */
  show(hit, pointer, palette) {
    const { root, ring, text } = this;
    root.hidden = !hit;
    if (!hit) return;
    root.style.setProperty("--tone", palette[hit.style?.tone ?? "ink"]);
    ring.hidden = !hit.pixel;
    if (hit.pixel) ring.style.translate = `${hit.pixel[0]}px ${hit.pixel[1]}px`;
    text.replaceChildren(element("strong", {}, hit.name), ...hit.details.map((line) => element("div", {}, line)));
    const [sizes, room] = [[text.offsetWidth, text.offsetHeight], [root.clientWidth, root.clientHeight]];
    const corner = pointer.map((place, axis) => (place + GAP + sizes[axis] <= room[axis] ? place + GAP : Math.max(place - GAP - sizes[axis], 0)));
    text.style.translate = `${corner[0]}px ${corner[1]}px`;
  }
}
