// The axes of a flat picture: the room that they take, their grid, and their numbers and titles.

import { writeText } from "../drawing/paint.js";
import { ticksOn } from "../drawing/ticks.js";
import { spanOf } from "./viewport.js";

const DIGIT = 6.8; // pixels, about
const TITLE = 15;

/** @type {(axis: Axis, range: number[], height: number) => ReturnType<typeof ticksOn>} */
const ticksUp = (axis, range, height) => ticksOn(axis, range, Math.max(4, Math.round(height / 55)));
/** @type {(ticks: { text: string }[]) => number} */
const widest = (ticks) => DIGIT * Math.max(0, ...ticks.map(({ text }) => text.length));

// The part of the picture that is left for the plot. Equal scales narrow it, unless the panel can fill any room.
/** @type {(panel: Panel, ranges: Ranges, look: Look, width: number, height: number) => View} */
export function plotArea({ axes, trueAngles, fills, stacked, bare, follow }, ranges, look, width, height) {
  if (look.preview || bare) return { left: 0, right: width, top: 0, bottom: height };
  const titles = axes.map(({ title }) => (title && !look.compact ? TITLE : 0));
  const least = follow && !look.compact && width > 500 ? 6 * DIGIT : 24; // a camera that closes in needs more digits
  const left = Math.ceil(Math.min(stacked ? 4 * DIGIT : Math.max(widest(ticksUp(axes[1], ranges[1], height)), least), width / 3)) + 7 + titles[1];
  const area = { left, right: width - 2, top: 2, bottom: height - 19 - titles[0] };
  if (!trueAngles || fills) return area;
  const room = [area.right - left, area.bottom - area.top - look.headroom];
  const scale = Math.min(...ranges.map((side, axis) => room[axis] / spanOf(side)));
  const [spareX, spareY] = ranges.map((side, axis) => (room[axis] - scale * spanOf(side)) / 2);
  return { left: left + spareX, right: area.right - spareX, top: area.top + look.headroom + spareY, bottom: area.bottom - spareY };
}

/** @type {(painter: Painter, viewport: Viewport, look: Look, hasGrid: boolean) => void} */
export function paintAxes(painter, { axes, area, ranges, project }, { font, compact, headroom }, hasGrid) {
  const { left, right, top, bottom } = area;
  /** @type {(pieces: Point[][], tone: string) => void} */
  const rule = (pieces, tone) => painter.stroke(pieces, { shape: "line", tone, width: 1, opacity: 1, dash: "solid" });
  const room = Math.max(widest(ticksOn(axes[0], ranges[0], 8)) + 22, right - left > 400 ? 75 : 36);
  const across = ticksOn(axes[0], ranges[0], Math.max(2, Math.floor((right - left) / room))).map((tick) => ({ ...tick, x: project([tick.value, 1])[0] }));
  const up = ticksUp(axes[1], ranges[1], bottom - top).map((tick) => ({ ...tick, y: project([1, tick.value])[1] }));
  if (hasGrid) rule([...across.map(({ x }) => [[x, top], [x, bottom]]), ...up.map(({ y }) => [[left, y], [right, y]])], "grid");
  rule([[[left, top], [left, bottom], [right, bottom]], ...across.map(({ x }) => [[x, bottom], [x, bottom + 3]]), ...up.map(({ y }) => [[left - 3, y], [left, y]])], "muted");

  const { context } = painter;
  const widthOf = (/** @type {string} */ text) => context.measureText(text).width;
  context.font = `12px ${font}`;
  for (const { x, text } of across) writeText(painter, text, Math.min(x - widthOf(text) / 2, right + 2 - widthOf(text)), bottom + 12, "ink");
  // Numbers grow longer as one zooms in, and then reach into the plot.
  const edge = axes[1].title && !compact ? TITLE : 0;
  for (const { y, text } of up.filter((tick) => !headroom || tick.y > headroom + 2)) writeText(painter, text, Math.max(left - 6 - widthOf(text), edge), Math.max(y, 7), "ink");
  if (compact) return;
  context.font = `13px ${font}`;
  const excess = widthOf(axes[0].title) / right;
  if (excess > 1) context.font = `${Math.max(13 / excess, 9)}px ${font}`;
  const titleWidth = widthOf(axes[0].title);
  writeText(painter, axes[0].title, Math.max(0, Math.min((left + right - titleWidth) / 2, right - titleWidth)), bottom + 26, "ink");
  context.font = `13px ${font}`;
  let { title } = axes[1];
  const x = Math.max(7, left - 16 - Math.max(widest(up), 24));
  if (widthOf(title) > bottom + 2 * TITLE) context.font = `11px ${font}`;
  while (title.length > 3 && widthOf(title) > bottom + 2 * TITLE) title = `${title.slice(0, -2)}…`;
  if (title.length < 3) return writeText(painter, title, Math.max(0, x - widthOf(title) / 2), (top + bottom) / 2, "ink");
  context.save();
  context.rotate(-Math.PI / 2);
  writeText(painter, title, Math.min(-(top + bottom + widthOf(title)) / 2, -widthOf(title)), x, "ink");
  context.restore();
}
