// A ring round the start, which a pointer or the arrow keys can move.

import { element } from "../dom.js";
import { grown, isInside } from "../drawing/clipping.js";
import { FlatPicture } from "../flat/flat.js";
import { pixelOf } from "../panels/gestures.js";

const KEY_STRIDE = 6; // pixels; five times as far with Shift
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Handle {
  /** @type {Point | null} Where the hand has it, while the picture is still of an earlier start. */
  wanted = null;

  /** @param {Slot} slot @param {Live} live */
  constructor(slot, live) {
    this.slot = slot;
    this.live = live;
    const title = "The start: drag it, or move it with the arrow keys";
    const root = (this.root = element("button", { class: "mn-handle", "data-testid": "start-handle", "aria-label": title, title }));
    slot.handlePlace = () => {
      const [x, y] = this.isOffered && this.space && slot.panel.handle ? this.pixel : [];
      const half = 3 * Math.max(root.dataset.name?.length ?? 0, 5);
      return x === undefined ? [] : [{ left: x - half, right: x + half, top: y - 29, bottom: y + 4 }];
    };
    let grip = [0, 0];
    root.onpointerdown = (event) => {
      if (event.button !== 0) return;
      root.setPointerCapture(event.pointerId);
      grip = pixelOf(slot.stage, event).map((place, axis) => this.pixel[axis] - place);
    };
    root.onpointermove = (event) => {
      const pixel = pixelOf(slot.stage, event);
      if (root.hasPointerCapture(event.pointerId)) return this.moveTo(pixel.map((place, axis) => place + grip[axis]));
      slot.pointer = pixel; // the marks beneath it can still be read
      slot.describe();
    };
    root.onpointerleave = () => ((slot.pointer = null), slot.describe());
    root.onlostpointercapture = root.onblur = () => live.wish?.start && live.release();
    root.onwheel = (event) => slot.picture.root.onwheel(event);
    root.onkeydown = (event) => {
      if (!(event.key in ARROWS) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      event.stopPropagation();
      // With one unknown, any arrow moves along it.
      const [[across, down], free] = [ARROWS[event.key], this.freeAxes];
      const way = free.length === 2 ? [across, down] : [across - down, down - across];
      this.moveTo(this.pixel.map((place, axis) => place + way[axis] * KEY_STRIDE * (event.shiftKey ? 5 : 1)));
      live.releaseSoon();
    };
  }

  get space() {
    return this.slot.picture instanceof FlatPicture ? this.slot.picture.space : null;
  }

  get freeAxes() {
    return [0, 1].filter((axis) => this.slot.panel.basis || (this.slot.panel.axes[axis].unknown ?? -1) >= 0);
  }

  get pixel() {
    const { freeAxes, wanted } = this;
    return this.space.project(this.slot.panel.handle.map((value, axis) => (wanted && freeAxes.includes(axis) ? wanted[axis] : value)));
  }

  /** @param {Point} pixel */
  moveTo([x, y]) {
    const { axes, domain, basis } = this.slot.panel;
    const { left, right, top, bottom } = this.space.area;
    const point = this.space.roundPointAt([Math.min(Math.max(x, left), right), Math.min(Math.max(y, top), bottom)]);
    const allowed = point.map((value, axis) => (domain?.[axis] ? Math.min(Math.max(value, domain[axis][0]), domain[axis][1]) : value));
    this.slot.pointer = null;
    // A new run lies in another plane, which would turn under the hand. So there the run waits for the release.
    if (basis) this.live.moveStart(this.alongPlaneTo(allowed), false);
    else this.live.moveStart(this.freeAxes.map((axis) => [axes[axis].unknown, allowed[axis]]));
    this.wanted = allowed;
    this.wantedOf = this.live.turn;
    this.place(true);
  }

  /** @type {(point: Point) => Picked} */
  alongPlaneTo(point) {
    const { basis, handle } = this.slot.panel;
    const [across, up] = point.map((value, axis) => value - handle[axis]);
    const digits = Math.min(Math.max(4 - Math.floor(Math.log10(Math.hypot(across, up))), 0), 100);
    return this.live.player.scene.start.map((value, i) => [i, Number((value + across * basis[i][0] + up * basis[i][1]).toFixed(digits))]);
  }

  /** @param {boolean} isOffered */
  place(isOffered) {
    const { root, slot, live } = this;
    const isHeld = Boolean(this.wanted && live.wish?.start);
    if (this.wantedOf !== live.turn || live.wish?.set) this.wanted = null;
    // Only one picture has the handle: the first that can.
    const isFirst = live.handles.find((each) => each.space && each.slot.panel.handle && each.slot.root.offsetParent) === this;
    this.isOffered = isOffered && isFirst;
    if (!this.isOffered) return isHeld || root.remove();
    const { area } = this.space;
    const [x, y] = this.pixel;
    // The start may be far above a graph's view, and must still be in reach.
    const shown = this.freeAxes.includes(1) && !isHeld ? [x, y] : [x, Math.min(Math.max(y, area.top + 2), area.bottom)];
    if (!isHeld && !isInside(shown, grown(area, 1))) return root.remove();
    if (!root.parentElement) slot.stage.append(root);
    root.dataset.name = live.player.scene.startName ?? "start";
    root.style.translate = `${shown[0]}px ${shown[1]}px`;
  }
}
