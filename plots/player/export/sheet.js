// A figure: the chosen pictures, laid out afresh at the chosen size, on white, with their legend and any words.
// The pictures are the player's own. Only their size and their font differ.

import { element, svgElement } from "../dom.js";
import { shortName } from "../drawing/notes.js";
import { setType } from "../drawing/paint.js";
import { SvgContext } from "../drawing/svg.js";
import { fitted } from "../flat/viewport.js";
import { Legend, legendEntries, paintSwatch } from "../panels/legend.js";
import { Slot } from "../panels/slot.js";
import { hasMarksAt } from "../scene/timeline.js";
import { SolidPicture } from "../solid/solid.js";
import { Refusal, placesFor } from "./layout.js";
import { captionAt, flowed, headingAt } from "./wording.js";

// A PDF carries the first. The second is as wide, and nearly every machine has one of them.
const FONT = '"DejaVu Sans", Verdana, sans-serif';
const [PLAIN, STRONG, HEADING] = ["12px", "600 12px", "600 14px"].map((look) => `${look} ${FONT}`);
const MARGIN = 5;
const LINE = 18;
const SWATCH = 27;
const FORMULA_SCALE = 0.85;
const LEAST_PICTURE = 95;

/** @type {(styles: Style[]) => string} */
const looksOf = ([{ tone, shape }]) => `${tone} ${shape === "dots"}`;
const nothing = () => {};
const DEAF = { onClick: nothing, onChange: nothing, onResize: nothing, onEnlarge: nothing };

// It is never on a page, so it is told its size.
class PlacedSlot extends Slot {
  /** @param {Panel} panel @param {Look} look @param {View} place */
  constructor(panel, look, place) {
    super(panel.slot, DEAF, panel.slot === "lane" ? new Legend(nothing) : null);
    this.sizes.disconnect();
    this.place = place;
    this.covered = /** @type {View[]} */ ([]);
    this.setPanels([panel], look);
    this.picture.setUp(panel, look, place.right - place.left, place.bottom - place.top);
  }

  setUp() {
    return false;
  }

  // Takes over what a hand has done to the same picture on screen.
  /** @param {Slot} slot */
  imitate({ picture, camera, legend }) {
    this.legend.hidden = legend.hidden;
    if (picture instanceof SolidPicture) Object.assign(this.picture, { pose: picture.pose });
    if (!camera) return;
    const byHand = camera.byHand && fitted(camera.byHand, this.camera.area, this.panel.trueAngles);
    Object.assign(this.camera, { byHand, follows: camera.follows, restsAt: camera.restsAt });
  }
}

export class Sheet {
  ruler = element("canvas").getContext("2d");

  // `span` is the first and the last frame that it will show. Words get the room of the longest, so that nothing shifts.
  /** @param {Subject} subject @param {Order} order @param {Paper} paper @param {number[]} span */
  constructor({ scene, timeline, panels, formulas, onScreen = [] }, order, paper, span) {
    this.scene = scene;
    this.timeline = timeline;
    this.order = order;
    this.paper = paper;
    this.palette = scene.palettes.light;
    this.room = paper.width - 2 * MARGIN;
    const twinOf = (/** @type {Panel} */ panel) => onScreen.find((slot) => slot.panel === panel);

    this.formulas = formulas.map((formula) => {
      const scale = formula && Math.min(FORMULA_SCALE, this.room / formula.width);
      return { formula, size: formula ? [scale * formula.width, scale * formula.height + 2] : [this.widthOf("…", PLAIN), LINE] };
    });
    this.formulaRows = flowed(this.formulas.map(({ size }) => size), this.room, 18);
    this.entries = order.legend ? this.legendOf(panels, (panel) => twinOf(panel)?.legend.hidden, span) : [];
    this.legendRows = flowed(this.entries.map(({ text }) => [SWATCH + this.widthOf(text, PLAIN), LINE]), this.room, 12);
    const ends = timeline.firstFrames.map((frame) => frame - 1).filter((frame) => span[0] <= frame && frame < span[1]);
    const captions = order.caption ? [...ends, span[1]].map((frame) => captionAt(scene, timeline, frame)) : [];
    const longest = captions.sort((a, b) => b.length - a.length).slice(0, 20);
    this.captionTop = paper.height - MARGIN - LINE * Math.max(0, ...longest.map((text) => this.linesOf(text).length));
    // A note says what its picture cannot show, so it is never left out.
    this.notes = [...new Set(panels.map((panel) => panel.note ?? ""))].flatMap((note) => this.linesOf(note));
    this.legendTop = this.captionTop - LINE * this.notes.length - this.legendRows.height - (longest.length ? 4 : 0);

    const top = MARGIN + (order.title ? LINE + 6 + this.formulaRows.height : 0);
    const places = placesFor(panels, { left: MARGIN, right: paper.width - MARGIN, top, bottom: this.legendTop - 2 });
    const headed = places.map((place) => ({ ...place, top: place.top + (panels.length > 1 ? LINE : 0) }));
    if (headed.some((place) => Math.min(place.right - place.left, place.bottom - place.top) < LEAST_PICTURE)) {
      throw new Refusal("At this size there is no room for the picture. Make it larger, choose one panel, or leave out the legend or the words.");
    }
    const zoom = paper.dots[0] / paper.width / (window.devicePixelRatio || 1);
    /** @type {Look} */
    const look = { palette: this.palette, timeline, touch: false, preview: false, font: FONT, picks: false, runners: [], zoom, weight: 1, headroom: 0 };
    this.slots = panels.map((panel, k) => new PlacedSlot(panel, look, headed[k]));
    for (const slot of this.slots) {
      if (twinOf(slot.panel)) slot.imitate(twinOf(slot.panel));
      if (slot.camera && typeof order.follow === "boolean") slot.camera.follow(order.follow);
    }
  }

  // Only what is to be seen. Marks of one name, colour and shape share an entry.
  /** @type {(panels: Panel[], hiddenIn: (panel: Panel) => Set<string> | undefined, span: number[]) => { text: string, styles: Style[] }[]} */
  legendOf(panels, hiddenIn, [first, last]) {
    const isSeen = (/** @type {Layer} */ layer) => hasMarksAt(layer, first) || layer.since.some((frame) => first < frame && frame <= last);
    const isInked = (/** @type {Layer} */ { style }) => style.fill || (style.opacity && (style.size >= 1 || (style.shape !== "dots" && style.width)));
    const seen = panels.map((panel) => ({ ...panel, layers: panel.layers.filter((layer) => isSeen(layer) && isInked(layer) && !hiddenIn(panel)?.has(layer.name)) }));
    const entries = legendEntries(seen).map(({ name, styles }) => ({ text: this.cut(shortName(name), PLAIN, this.room - SWATCH), styles }));
    return entries.filter(({ text, styles }, k) => text && k === entries.findIndex((other) => other.text === text && looksOf(other.styles) === looksOf(styles)));
  }

  /** @type {(text: string, font: string) => number} */
  widthOf(text, font) {
    this.ruler.font = font;
    return this.ruler.measureText(text).width;
  }

  /** @type {(text: string, font: string, width: number) => string} */
  cut(text, font, width) {
    while (text.length > 2 && this.widthOf(text, font) > width) text = `${text.slice(0, -2)}…`;
    return text;
  }

  /** @param {string} text */
  linesOf(text) {
    /** @type {string[]} */
    const lines = [];
    for (const word of text.split(" ").filter(Boolean)) {
      if (lines.length && this.widthOf(`${lines.at(-1)} ${word}`, PLAIN) <= this.room) lines[lines.length - 1] += ` ${word}`;
      else lines.push(word);
    }
    return lines;
  }

  // Brings the pictures to a moment, and returns whether a camera is still on the move.
  /** @param {Moment} moment */
  show(moment) {
    this.moment = moment;
    return this.slots.map((slot) => slot.draw(moment)).includes(true);
  }

  // `at` gives a context whose origin is at that place.
  /** @param {(x: number, y: number) => Context} at */
  paintWords(at) {
    const { scene, order, palette, moment } = this;
    /** @type {(text: string, font: string, x: number, top: number) => void} */
    const write = (text, font, x, top) => setType(Object.assign(at(x, top), { font, fillStyle: palette.ink, globalAlpha: 1, textBaseline: "middle" }), "fillText", text, 0, LINE / 2);
    if (order.title) write(this.cut(order.title === true ? headingAt(scene, moment.step) : order.title, HEADING, this.room), HEADING, MARGIN, MARGIN);
    this.formulas.forEach(({ formula, size: [width, height] }, k) => {
      const [x, y] = this.formulaRows.places[k];
      if (!formula) return write("…", PLAIN, MARGIN + x, MARGIN + LINE + 2 + y);
      const context = at(MARGIN + x, MARGIN + LINE + 2 + y);
      if (context instanceof SvgContext) context.embed(formula.drawing, width, height - 2);
      else context.drawImage(formula.image, 0, 0, width, height - 2);
    });
    for (const { panel, place } of this.slots.length > 1 ? this.slots : []) write(this.cut(panel.title, STRONG, place.right - place.left), STRONG, place.left, place.top - LINE - 1);
    this.entries.forEach(({ text, styles }, k) => {
      const [x, y] = this.legendRows.places[k];
      paintSwatch(at(MARGIN + x, this.legendTop + y), styles, palette);
      write(text, PLAIN, MARGIN + x + SWATCH, this.legendTop + y);
    });
    this.notes.forEach((line, row) => write(line, PLAIN, MARGIN, this.legendTop + this.legendRows.height + LINE * row));
    const lines = order.caption ? this.linesOf(captionAt(scene, this.timeline, moment.frame)) : [];
    lines.forEach((line, row) => write(line, PLAIN, MARGIN, this.captionTop + LINE * row));
  }

  toSvg() {
    const { width, height, lengths } = this.paper;
    const root = svgElement("svg", { width: lengths[0], height: lengths[1], viewBox: `0 0 ${width.toFixed(3)} ${height.toFixed(3)}` });
    root.append(svgElement("rect", { width, height, fill: this.palette.paper }));
    /** @type {(x: number, y: number) => SvgContext} */
    const at = (x, y) => new SvgContext(root.appendChild(svgElement("g", { transform: `translate(${x.toFixed(2)} ${y.toFixed(2)})` })));
    for (const { picture, drawing, place } of this.slots) picture.paint(at(place.left, place.top), drawing, FONT);
    this.paintWords(at);
    return root;
  }

  toCanvas() {
    const [width, height] = this.paper.dots;
    const canvas = element("canvas", { width, height });
    const [context, ratio] = [canvas.getContext("2d"), width / this.paper.width];
    Object.assign(context, { fillStyle: this.palette.paper }).fillRect(0, 0, width, height);
    for (const { picture, place } of this.slots) {
      for (const painted of picture.root.querySelectorAll("canvas")) context.drawImage(painted, Math.round(ratio * place.left), Math.round(ratio * place.top));
    }
    this.paintWords((x, y) => (context.setTransform(ratio, 0, 0, ratio, ratio * x, ratio * y), Object.assign(context, { globalAlpha: 1 })));
    return canvas;
  }
}
