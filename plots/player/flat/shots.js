// Where a camera that follows the run looks at each step: at all that is still to happen, so it never has to back away.
// One that `roams` looks only a few steps ahead.

import { marksOf } from "../scene/timeline.js";
import { mostZoom, spanOf, toScale } from "./viewport.js";

const MARGIN = 1.5; // the view's size, against that of the action
const HEADROOM = 2; // the same in height, where a graph is stretched
const WORTH_MOVING = 1.8; // a smaller gain in magnification is not worth a move
const WORTH_OPENING_CLOSE = 3; // a run should open on the whole picture if it can
const MOST_AT_ONCE = 8; // a larger one would lose the viewer
const FARTHEST_SHAPE = 2; // times the points' own extent: a long thin ellipse must not keep them in a pile
const MOST_WITHOUT_FORMULA = 8; // sampled contours have no more to show
const HORIZON = 8; // steps that a camera which roams looks ahead
const TALLEST = 6; // times the picture's height, to hold a point that is above or below it

// A window for each step, or null for the whole picture.
/** @type {(panel: Panel, timeline: Timeline, whole: Ranges) => (Ranges | null)[]} */
export function shotsOf(panel, timeline, whole) {
  const most = panel.backdrop && !panel.backdrop.program ? MOST_WITHOUT_FORMULA : mostZoom(whole);
  /** @type {[number, Ranges | null]} */
  let [zoom, shot] = [1, null];
  const sizeOf = (/** @type {Ranges} */ bounds) => Math.max(...bounds.map((side, axis) => spanOf(side) / spanOf(whole[axis])));
  const points = boundsFrom(panel, ({ flagged }) => flagged, timeline, whole);
  const mayGrow = !panel.backdrop && (panel.roams || panel.stretches);
  const arriving = mayGrow ? arrivals(panel, timeline) : [];
  const now = panel.roams ? boundsAt(panel, ({ flagged, framed }) => flagged || framed, timeline, whole) : [];
  return boundsFrom(panel, ({ flagged, framed }) => flagged || framed, timeline, whole).map((all, step) => {
    const isLost = panel.roams && shot?.some(([low, high], axis) => now[step][axis][0] < low || high < now[step][axis][1]);
    if (isLost) [zoom, shot] = [1, null];
    const reach = sizeOf(points[step]) > 0 ? FARTHEST_SHAPE * sizeOf(points[step]) : null;
    const action = all.map(([low, high], axis) => {
      const [[first, last], room] = [points[step][axis], reach * spanOf(whole[axis])];
      return reach ? [Math.max(low, first - room), Math.min(high, last + room)] : [low, high];
    });
    const size = sizeOf(action);
    const wanted = Math.min(1 / (MARGIN * size), MOST_AT_ONCE * zoom, most);
    if (size > 0 && wanted >= (step ? WORTH_MOVING : WORTH_OPENING_CLOSE) * zoom) {
      zoom = wanted;
      const upright = panel.stretches ? Math.max(zoom, Math.min(spanOf(whole[1]) / (HEADROOM * spanOf(action[1])), zoom ** 2, most)) : zoom;
      shot = action.map(([low, high], axis) => [-1, 1].map((sign) => (low + high + (sign * spanOf(whole[axis])) / [zoom, upright][axis]) / 2));
    }
    return shot ?? (mayGrow ? tallEnough(whole, arriving[step]) : null);
  });
}

// For each step, the least and the greatest height of the flagged points that it brings.
/** @type {(panel: Panel, timeline: Timeline) => number[][]} */
function arrivals({ layers }, timeline) {
  const heights = Array.from({ length: timeline.steps }, () => [Infinity, -Infinity]);
  for (const { points, since } of timeline.steps ? layers.filter(({ style }) => style.flagged).flatMap(marksOf) : []) {
    const step = timeline.stepAt(since);
    for (const [, height] of points.filter(Boolean)) heights[step] = [Math.min(heights[step][0], height), Math.max(heights[step][1], height)];
  }
  return heights;
}

// The whole picture, made taller to hold these heights. Null if it holds them already, or they are too far away.
/** @type {(whole: Ranges, heights: number[]) => Ranges | null} */
function tallEnough([across, [bottom, top]], [low, high]) {
  const unit = (top - bottom) / 2;
  const [below, above] = [bottom - low, high - top].map((excess) => (excess > 0 ? Math.ceil(excess / unit + 0.2) * unit : 0));
  return below + above && below + above <= (TALLEST - 1) * (top - bottom) ? [across, [bottom - below, top + above + (below + above) / 10]] : null;
}

// For each step, the bounds of the chosen marks that are on show in it or later, as far as the picture reaches.
/** @type {(panel: Panel, isChosen: (style: Style) => boolean, timeline: Timeline, whole: Ranges) => Ranges[]} */
function boundsFrom(panel, isChosen, timeline, whole) {
  const bounds = boundsAt(panel, isChosen, timeline, whole);
  /** @type {(a: Ranges, b: Ranges) => Ranges} */
  const union = (a, b) => a.map(([low, high], axis) => [Math.min(low, b[axis][0]), Math.max(high, b[axis][1])]);
  if (panel.roams) return bounds.map((_, step) => bounds.slice(step, step + HORIZON).reduce(union));
  for (let step = timeline.steps - 1; step > 0; step -= 1) bounds[step - 1] = union(bounds[step - 1], bounds[step]);
  return bounds;
}

// For each step, the bounds of the chosen marks that leave in it; if the camera roams, also of those that come.
/** @type {(panel: Panel, isChosen: (style: Style) => boolean, timeline: Timeline, whole: Ranges) => Ranges[]} */
function boundsAt({ layers, axes, roams }, isChosen, timeline, whole) {
  const bounds = Array.from({ length: timeline.steps }, () => axes.map(() => [Infinity, -Infinity]));
  /** @type {(step: number, axis: number, low: number, high: number) => void} */
  const include = (step, axis, low, high) => {
    bounds[step][axis] = [Math.min(bounds[step][axis][0], low), Math.max(bounds[step][axis][1], high)];
  };
  for (const layer of timeline.steps ? layers.filter(({ style }) => isChosen(style)) : []) {
    for (const { points, since, until } of marksOf(layer)) {
      // A point counts for one step more, so that the view holds where the method came from.
      const last = timeline.stepAt(Math.min(until - 1, timeline.lastFrame));
      const step = layer.style.shape === "dots" && layer.style.tone === "ask" ? Math.min(last + 1, timeline.steps - 1) : last;
      for (const point of points.filter(Boolean)) {
        whole.forEach(([low, high], axis) => {
          const place = Math.min(Math.max(toScale(axes[axis], point[axis]), low), high);
          include(step, axis, place, place);
          if (roams) include(timeline.stepAt(since), axis, place, place);
        });
      }
    }
  }
  return bounds;
}
