// A magnifying glass over a mark that is too short to see. It stands where the run leaves most room.

import { Notes } from "../drawing/notes.js";
import { Painter, writeText } from "../drawing/paint.js";
import { shortNumber } from "../format.js";
import { between, distance } from "../scene/morph.js";
import { marksAt, marksOf, piecesOf } from "../scene/timeline.js";
import { redrawn } from "./exact.js";
import { Viewport } from "./viewport.js";

const RIM = { shape: "area", tone: "muted", width: 1.25, opacity: 1, dash: "solid" };
const LARGEST = 92; // pixels of radius
const SMALLEST = 44;
const [LEAST_ZOOM, MOST_ZOOM] = [2, 300];
const SHORTEST = 8; // pixels in the glass: on a straight path there is nothing to see
const CELL = 6; // pixels between the samples of a zero set
const SEEN = 0.55; // of the radius: the mark's length in the glass

/** @type {(centre: Point, radius: number) => Point[]} */
const circle = ([x, y], radius) => Array.from({ length: 64 }, (_, k) => [x + radius * Math.cos((k * Math.PI) / 32), y + radius * Math.sin((k * Math.PI) / 32)]);

// Dotted guides would only distract, and a pale sketch with no formula is too coarse.
/** @type {(layer: Shown) => boolean} */
const bearsMagnifying = ({ marks, style }) => style.dash !== "dot" && (style.opacity > 0.3 || marks.every((mark) => mark.zeros));

export class Loupe {
  // `whole` is the view of the whole picture.
  /** @param {Panel} panel @param {Viewport} whole @param {Look} look */
  constructor(panel, { area, project }, look) {
    this.layer = panel.layers.find(({ style }) => style.magnified);
    this.panel = panel;
    this.look = look;
    const top = Math.max(area.top, look.headroom ?? 0);
    const radius = (this.radius = Math.min(LARGEST, 0.36 * (area.bottom - top), 0.2 * (area.right - area.left)));
    const inked = this.layer ? panel.layers.filter(({ style }) => style.shape === "line" || style.flagged) : [];
    const ink = inked.map((layer) => ({ weight: layer.style.flagged ? 40 : 1, pixels: marksOf(layer).slice(0, 400).flatMap(({ points }) => points.filter(Boolean).map(project)) }));
    const [first, last] = [[area.left + radius + 8, area.bottom - radius - 22], [area.right - radius - 8, top + radius + 6]];
    const places = [0.5, 0.35, 0.65, 0.2, 0.8, 0, 1].flatMap((across) => [0, 0.5, 1].map((up) => [between(first, last, across)[0], between(first, last, up)[1]]));
    const costs = places.map((place) => ink.reduce((sum, { weight, pixels }) => sum + weight * pixels.filter((pixel) => distance(pixel, place) < radius + 24).length, 0));
    this.centre = places[costs.indexOf(Math.min(...costs))];
  }

  // Returns the place that it takes, if the step has something to magnify.
  /** @type {(painter: Painter, layers: Shown[], named: Shown[], space: Viewport, step: number, font: string) => View[]} */
  paint(outer, layers, named, { project, scaleAt }, step, font) {
    const { panel, layer, centre, radius, look } = this;
    const ends = layer && marksAt(layer, look.timeline.endOf(step))[0]?.points.filter(Boolean).map(project);
    if (!ends?.length || radius < SMALLEST) return [];
    const [source, zoom] = [between(ends[0], ends.at(-1), 0.5), Math.min((SEEN * radius) / distance(ends[0], ends.at(-1)), MOST_ZOOM)];
    const apart = distance(source, centre);
    if (zoom < LEAST_ZOOM || zoom * distance(ends[0], ends.at(-1)) < SHORTEST || apart < radius + 8) return [];
    const within = (/** @type {number} */ half) => ({ left: centre[0] - half, right: centre[0] + half, top: centre[1] - half, bottom: centre[1] + half });
    const { context } = outer;
    const [painter, rim, ring] = [new Painter(context, within(radius), look.palette), circle(centre, radius), Math.max(radius / zoom, 9)];
    outer.withinView(() => {
      outer.stroke([circle(source, ring)], { ...RIM, width: 1, opacity: 0.6 });
      outer.stroke([[between(source, centre, ring / apart), between(centre, source, radius / apart)]], { ...RIM, shape: "line", width: 1, opacity: 0.4 });
    });
    painter.shade([rim], { ...RIM, tone: "paper", fill: 1 }, 1);
    const [low, high] = [-1, 1].map((side) => scaleAt([source[0] + (side * radius) / zoom, source[1] - (side * radius) / zoom]));
    const viewport = new Viewport(panel.axes, within(radius), low.map((end, axis) => [end, high[axis]]));
    const larger = layers.filter(bearsMagnifying).map(({ marks, style }) => {
      const exact = marks.map((mark) => (mark.zeros ? redrawn(mark, style, { viewport, panel, zoom, cell: CELL }) : mark));
      return { style, pieces: piecesOf(exact, style).map((piece) => piece.map(viewport.project)) };
    });
    context.save();
    context.beginPath();
    context.arc(centre[0], centre[1], radius, 0, 2 * Math.PI);
    context.clip();
    painter.layers(larger, 1);
    context.restore();
    painter.stroke([rim], RIM);
    const notes = new Notes(new Painter(context, within(radius + 10), look.palette), font);
    notes.keepClearOf(larger);
    notes.name(named.filter(({ style }) => style.tone === "next" || style.magnified), viewport.project);
    context.font = `600 12px ${font}`;
    const power = `×${shortNumber(zoom, 2)}`;
    writeText(painter, power, centre[0] - notes.widthOf(power) / 2, centre[1] + radius, "muted");
    return [within(radius)];
  }
}
