// A flat picture. Plotly draws the axes and contours once, and handles zoom; the marks are painted on a canvas above
// it, so that a step costs a millisecond or two however long the run.

import { element, freshContext, shortNumber } from "../dom.js";
import { grown, isInside } from "../drawing/clipping.js";
import { Notes, pointerAt } from "../drawing/notes.js";
import { Painter, thickened } from "../drawing/paint.js";
import { PLOTLY_CONFIG, inertText, ranksOf, rowsOf, viewKey } from "../drawing/plotting.js";
import { piecesOf } from "../scene/timeline.js";

export class FlatPicture {
  /** @param {HTMLElement} parent @param {PictureHandlers} handlers */
  constructor(parent, { onClick, onZoom }) {
    /** @type {HTMLElement & Record<string, any>} Plotly adds to it */
    this.plot = element("div", { class: "mn-plot" });
    this.canvas = element("canvas", { class: "mn-marks", "aria-hidden": "true" });
    this.root = element("div", { class: "mn-picture" }, this.plot, this.canvas);
    this.onClick = onClick;
    this.onZoom = onZoom;
    this.resets = 0;
    parent.append(this.root);
    this.listenForPicks();
  }

  /** @type {(panel: Panel, look: Look, width: number, height: number) => Promise<void>} */
  async setUp(panel, look, width, height) {
    const key = viewKey(panel, this.resets);
    if (key !== this.key) this.isZoomed = false;
    this.panel = panel;
    this.look = look;
    this.width = width;
    this.height = height;
    /** @type {string} */
    this.key = key;
    this.ready = false;
    const figure = [panel.backdrop ? [this.contours()] : [], this.layout(), { ...PLOTLY_CONFIG, staticPlot: look.preview }];
    // Updating a plot with equal scales can leave Plotly with the old plot's shape, so only a zoom is worth keeping.
    await Plotly[this.isZoomed || !panel.trueAngles ? "react" : "newPlot"](this.plot, ...figure);
    if (this.isGone) return;
    this.ready = true;
    for (const event of ["plotly_relayout", "plotly_relayouting"]) {
      this.plot.removeAllListeners(event);
      this.plot.on(event, (/** @type {object} */ change) => {
        this.isZoomed ||= Object.keys(change).some((name) => name.includes("range"));
        this.onZoom();
      });
    }
  }

  layout() {
    const { panel, look } = this;
    /** @param {Axis} axis */
    const axis = ({ title, range, log, whole, names }) => ({
      title: { text: look.compact ? "" : inertText(title), standoff: 4, font: { size: 13 } },
      ...(names.length && { tickvals: names.map((_, index) => index), ticktext: names.map(inertText) }),
      type: log ? "log" : "linear",
      range: log ? range.map(Math.log10) : [...range],
      ...(log ? this.logTicks(range) : { dtick: whole && range[1] < 6 ? 1 : undefined }),
      visible: !look.preview,
      showgrid: !panel.backdrop,
      gridcolor: look.palette.grid,
      linecolor: look.palette.muted,
      showline: true,
      zeroline: false,
      ticks: "outside",
      ticklen: 3,
      exponentformat: "power",
      minexponent: log ? 0 : Math.abs(range[0]) > 100 * (range[1] - range[0]) ? 9 : 4, // 1000005, not 1.000005×10⁶
      automargin: true,
      constrain: "domain",
      fixedrange: look.touch,
    });
    return {
      width: this.width,
      height: this.height,
      showlegend: false,
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      font: { family: look.font, size: 12, color: look.palette.ink },
      margin: look.preview ? { l: 0, r: 0, t: 0, b: 0 } : look.compact ? { l: 30, r: 4, t: 2, b: 20 } : { l: panel.axes[1].title ? 48 : 40, r: 8, t: 4, b: 38 },
      xaxis: axis(panel.axes[0]),
      yaxis: { ...axis(panel.axes[1]), ...(panel.trueAngles && !look.preview && { scaleanchor: "x" }) },
      dragmode: look.touch || panel.draggable ? false : "zoom", // a finger must be able to scroll the page
      hovermode: panel.draggable ? false : "closest",
      uirevision: this.key,
      hoverlabel: { bgcolor: look.palette.paper, font: { color: look.palette.ink } },
    };
  }

  // A short axis has ticks between the decades ("D2": at 2 and 5), written out if they are short, or 20 would be 2×10.
  /** @param {number[]} range */
  logTicks([low, high]) {
    const decades = Math.log10(high / low);
    if (decades < 2.5) return { dtick: decades < 1 ? undefined : "D2", tickformat: low < 1e-4 || high > 1e6 ? "" : "~g" };
    return { dtick: Math.ceil(decades / (this.height / 40)) };
  }

  contours() {
    const { backdrop } = this.panel;
    const { palette, preview } = this.look;
    const { x, y, z, levels, name } = backdrop;
    const ticks = levels.map((_, rank) => rank).filter((rank) => this.height > 330 || rank % 2 === 0);
    return {
      type: "contour",
      x,
      y,
      z: rowsOf(ranksOf(backdrop), x.length),
      customdata: rowsOf(z, x.length),
      hovertemplate: `${inertText(name)}(%{x:.4g}, %{y:.4g}) = %{customdata:.4g}<extra></extra>`,
      hoverongaps: false,
      connectgaps: false,
      autocontour: false,
      contours: { start: 0, end: levels.length - 1, size: 1 },
      colorscale: [[0, palette.low], [1, palette.high]],
      line: { color: palette.muted, width: 0.5, smoothing: 0 },
      showscale: !preview && !this.look.compact,
      colorbar: {
        title: { text: inertText(name), side: name.length > 4 ? "right" : "top" },
        tickvals: ticks,
        ticktext: ticks.map((rank) => shortNumber(levels[rank], 9)),
        tickfont: { size: 11 },
        thickness: 10,
        outlinewidth: 0,
        xpad: 4,
      },
    };
  }

  // Plotly has no public way to turn coordinates into pixels; these fields have been stable for many versions.
  get plotlyAxes() {
    return [this.plot._fullLayout.xaxis, this.plot._fullLayout.yaxis];
  }

  /** @param {string} family */
  async axesAsSvg(family) {
    const { plot, width, height } = this;
    const figure = { data: plot.data, layout: { ...plot.layout, font: { ...plot.layout.font, family } } };
    const text = await Plotly.toImage(figure, { format: "svg", width, height, imageDataOnly: true });
    return new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  }

  get view() {
    const [x, y] = this.plotlyAxes;
    return { left: x._offset, right: x._offset + x._length, top: y._offset, bottom: y._offset + y._length };
  }

  /** @type {() => (point: Point) => Point} */
  projection() {
    const { left, right, top, bottom } = this.view;
    /** @type {((value: number) => number)[]} */
    const [toX, toY] = this.plotlyAxes.map(({ range: [low, high], type }, index) => {
      const [from, to] = index ? [bottom, top] : [left, right];
      const scale = (to - from) / (high - low);
      return type === "log" ? (value) => from + (Math.log10(value) - low) * scale : (value) => from + (value - low) * scale;
    });
    return (point) => [toX(point[0]), toY(point[1])];
  }

  /** @param {Shown[]} layers */
  draw(layers) {
    this.paint(freshContext(this.canvas, this.width, this.height, this.look.zoom), layers, this.look.font);
  }

  /** @type {(context: Context, layers: Shown[], font: string) => void} */
  paint(context, layers, font) {
    const [view, project, { weight }] = [this.view, this.projection(), this.look];
    const painter = new Painter(context, view, this.look.palette);
    const shown = layers.map(({ marks, style }) => ({
      marks,
      style: thickened(style, weight),
      pieces: piecesOf(marks, style).map((piece) => piece.map(project)),
    }));
    painter.withinView(() => {
      for (const { pieces, style } of shown) painter.shade(pieces, style, this.panel.beneath);
      for (const { pieces, style } of shown) painter.stroke(pieces, style);
      for (const { pieces, style } of shown) painter.symbols(pieces, style);
    });
    if (this.look.preview) return;
    this.root.dataset.flags = `${new Notes(painter, font).annotate(shown, project, (point) => this.pointerTo(project(point)))}`;
  }

  /** @param {Point} pixel */
  pointerTo(pixel) {
    if (isInside(pixel, grown(this.view, 1))) return null;
    const view = grown(this.view, -3);
    const tip = [Math.min(Math.max(pixel[0], view.left), view.right), Math.min(Math.max(pixel[1], view.top), view.bottom)];
    return pointerAt(tip, [Math.sign(pixel[0] - tip[0]), Math.sign(pixel[1] - tip[1])]);
  }

  // Plotly covers the page during a press, so the release is caught on the window.
  listenForPicks() {
    this.root.addEventListener("pointerdown", (press) => {
      if (press.button !== 0 || !this.ready) return;
      const released = new AbortController();
      const settle = (/** @type {PointerEvent} */ release) => {
        released.abort();
        const travel = Math.hypot(release.clientX - press.clientX, release.clientY - press.clientY);
        if (release.type === "pointerup" && (travel < 4 || this.panel.draggable)) this.pick(release);
      };
      if (this.panel.draggable) this.followDrag(press, released.signal);
      for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
        window.addEventListener(type, settle, { capture: true, signal: released.signal });
      }
    }, true);
  }

  // Each pick costs the server a run, so the next waits for the picture of the last.
  /** @type {(press: PointerEvent, signal: AbortSignal) => void} */
  followDrag(press, signal) {
    /** @type {[Panel | null, number]} */
    let [answered, askedAt] = [null, 0];
    const follow = (/** @type {PointerEvent} */ move) => {
      if (!answered && Math.hypot(move.clientX - press.clientX, move.clientY - press.clientY) < 4) return; // still a click
      if (this.panel === answered && move.timeStamp - askedAt < 1000) return;
      [answered, askedAt] = [this.panel, move.timeStamp];
      this.pick(move);
    };
    window.addEventListener("pointermove", follow, { capture: true, signal });
  }

  /** @param {PointerEvent} event */
  pick({ clientX, clientY }) {
    if (!this.ready) return;
    const corner = this.canvas.getBoundingClientRect();
    const pixel = [clientX - corner.left, clientY - corner.top].map((offset) => offset / this.look.zoom);
    if (!isInside(pixel, this.view)) return;
    const point = this.plotlyAxes.map((axis, index) => {
      const value = axis.p2l(pixel[index] - axis._offset);
      // No more digits than a pixel can tell apart.
      const decimals = Math.ceil(-Math.log10(Math.abs(axis.range[1] - axis.range[0]) / axis._length));
      return axis.type === "log" ? 10 ** value : Number(value.toFixed(Math.min(Math.max(decimals, 0), 100)));
    });
    this.onClick(point, this.panel.axes.flatMap(({ unknown }, index) => (unknown === null ? [] : [[unknown, point[index]]])));
  }

  destroy() {
    this.isGone = true;
    this.ready = false;
    Plotly.purge(this.plot);
    this.root.remove();
  }
}
