// A small copy of the whole picture, in a corner of a zoomed one, that shows where the view is.

import { element, freshContext } from "../dom.js";
import { cornersOf, grown, isInside } from "../drawing/clipping.js";
import { Painter, writeText } from "../drawing/paint.js";
import { shortNumber } from "../format.js";
import { marksAt, piecesOf } from "../scene/timeline.js";
import { paintBackdrop } from "./backdrop.js";
import { Viewport, fitted, spanOf } from "./viewport.js";

const LOCATOR = { shape: "area", tone: "ask", width: 1.5, opacity: 1, fill: 0.15, dash: "solid" };
const FRAME = { shape: "area", tone: "muted", width: 1, opacity: 1, dash: "solid" };
const LEAST_LOCATOR = 3; // pixels from its middle

export class Inset {
  /** @type {HTMLCanvasElement | null} */
  canvas = null;

  /** @param {Panel} panel @param {Ranges} ranges @param {View} area @param {Look} look */
  constructor(panel, ranges, area, look) {
    const height = Math.round(Math.min(0.22 * (area.bottom - area.top), 0.24 * (area.right - area.left), 130));
    const width = Math.round(height * (panel.trueAngles ? Math.min(Math.max(spanOf(ranges[0]) / spanOf(ranges[1]), 0.8), 1.6) : 1.35));
    const own = { left: 0, right: width, top: 0, bottom: height };
    this.panel = panel;
    this.look = look;
    this.viewport = new Viewport(panel.axes, own, fitted(ranges, own, panel.trueAngles));
    const [top, bottom] = [area.bottom - height - 8, area.bottom - 8];
    this.places = [area.right - width - 8, area.left + 8].map((left) => ({ left, right: left + width, top, bottom }));
  }

  // The backdrop, and the marks that are there throughout.
  ground() {
    const { panel, look, viewport } = this;
    const canvas = element("canvas");
    const painter = new Painter(freshContext(canvas, viewport.area.right, viewport.area.bottom, look.zoom), viewport.area, look.palette);
    painter.shade([cornersOf(viewport.area)], { ...FRAME, tone: "paper", fill: 1 }, 1);
    if (panel.backdrop) paintBackdrop(painter, viewport, panel, { cell: 2, isZoomed: false });
    const lasting = panel.layers.filter(({ since, until }) => !until && since.every((frame) => !frame));
    const shown = lasting.map((layer) => ({
      style: { ...layer.style, width: layer.style.width / 2, size: layer.style.size / 2 },
      pieces: piecesOf(marksAt(layer, 0), layer.style).map((piece) => piece.map(viewport.project)),
    }));
    painter.layers(shown, panel.beneath);
    return canvas;
  }

  // Returns the place that it takes, if there is room for it. It gives way to the `action`, in pixels.
  /** @type {(context: Context, camera: { ranges: Ranges, zoom: number }, font: string, action: Point[]) => View[]} */
  paint(context, { ranges, zoom }, font, action) {
    const { viewport, panel } = this;
    const [isInTheWay, wouldBe] = this.places.map((each) => action.some((pixel) => isInside(pixel, grown(each, 8))));
    if (isInTheWay && !wouldBe) this.places.reverse();
    const [place] = this.places;
    if (viewport.area.bottom < 36) return [];
    const painter = new Painter(context, place, this.look.palette);
    const cornerAt = (/** @type {number} */ end) => viewport.project(ranges.map((side, axis) => (panel.axes[axis].log ? 10 ** side[end] : side[end])));
    const [[left, bottom], [right, top]] = [cornerAt(0), cornerAt(1)];
    const [x, y] = [place.left + (left + right) / 2, place.top + (top + bottom) / 2];
    const [across, up] = [right - left, bottom - top].map((size) => Math.max(size / 2, LEAST_LOCATOR));
    const locator = cornersOf({ left: x - across, right: x + across, top: y - up, bottom: y + up });
    context.globalAlpha = 1;
    this.canvas ??= this.ground();
    context.drawImage(this.canvas, place.left, place.top, viewport.area.right, viewport.area.bottom);
    painter.withinView(() => painter.layers([{ pieces: [locator], style: LOCATOR }], 1));
    painter.stroke([cornersOf(place)], FRAME);
    context.font = `600 12px ${font}`;
    writeText(painter, `×${shortNumber(zoom, 2)}`, place.left + 4, place.top + 10, "ink");
    return [place];
  }
}
