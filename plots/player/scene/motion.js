// A layer on its way from one frame to the next. `Style.enter` in plots/style.py says what each way of entering means.

import { between, distance, graphBetween, nearestOn, outlineBetween, spread } from "./morph.js";
import { piecesOf } from "./timeline.js";

const MOST_MOVING = 60; // marks of one layer; a larger crowd only fades
const LEAVING = 0.4; // of a phase, for what goes and is not replaced
const FARTHEST_MORPH = 150; // pixels; curves in several pieces that move further have probably changed partners

/** @type {Record<string, string>} */
const USUAL_ENTRY = { dots: "grow", arrow: "grow", trail: "morph", line: "morph", box: "morph", area: "fade" };

/** @type {(share: number) => number} */
const eased = (share) => (share <= 0 ? 0 : share >= 1 ? 1 : share * share * (3 - 2 * share));
/** @type {(style: Style, share: number) => Style} */
const faded = (style, share) => ({ ...style, opacity: share * style.opacity, fill: style.fill === 1 ? 1 : share * style.fill });
/** @type {(pieces: Point[][], space: Space) => Mark} */
const markOf = (pieces, space) => ({ points: pieces.flatMap((piece) => [...piece.map(space.unproject), null]) });

// What to paint when a share of the phase has passed. `focus` is the point that the step is about, if there is one.
/** @type {(before: Mark[], layer: Shown, passed: number, space: Space, focus?: Point) => Shown[]} */
export function inMotion(before, layer, passed, space, focus) {
  const { style, marks } = layer;
  const [old, now] = [new Set(before), new Set(marks)];
  const [leaving, entering] = [before.filter((mark) => !now.has(mark)), marks.filter((mark) => !old.has(mark))];
  const enter = style.enter || USUAL_ENTRY[style.shape];
  if (enter === "appear" || (!leaving.length && !entering.length)) return [layer];
  const delay = style.delay ?? 0;
  const share = eased((passed - delay) / (delay ? 1 - delay : 0.7));
  if (style.shape === "trail") return trailInMotion(before, layer, enter === "morph" ? share : null, space) ?? crossFade(before, layer, share);

  const staying = { ...layer, marks: marks.filter((mark) => old.has(mark)) };
  const going = { style: faded(style, 1 - (entering.length && enter !== "grow" ? share : eased(passed / LEAVING))), marks: leaving };
  if (entering.length > MOST_MOVING) return [staying, going, { style: faded(style, share), marks: entering }];
  const partners = leaving.length === entering.length ? leaving : [];
  const replaced = new Set();
  const coming = entering.flatMap((mark, index) => {
    const from = mark.origin ? { points: mark.origin } : partners[index];
    const changed = enter === "morph" && from && morphed(from, mark, style, share, space);
    if (changed) replaced.add(partners[index]);
    if (changed) return [{ style, marks: [changed] }];
    if (!share) return [];
    if (enter === "grow" || (enter === "morph" && USUAL_ENTRY[style.shape] === "grow")) return [grown(mark, style, share, space, focus)];
    return [{ style: faded(style, share), marks: [mark] }];
  });
  return [staying, { ...going, marks: leaving.filter((mark) => !replaced.has(mark)) }, ...coming];
}

/** @type {(before: Mark[], layer: Shown, share: number) => Shown[]} */
function crossFade(before, { style, marks }, share) {
  return [{ style: faded(style, 1 - share), marks: before }, { style: faded(style, share), marks }];
}

// A trail that has gained points reaches out to them, and one that is a graph rises or sinks.
/** @type {(before: Mark[], layer: Shown, share: number | null, space: Space) => Shown[] | null} */
function trailInMotion(before, { style, marks }, share, space) {
  if (share === null || !before.length) return null;
  if (before.every((mark, index) => mark === marks[index])) {
    const added = [before.at(-1).points.at(-1), ...marks.slice(before.length).flatMap((mark) => mark.points)];
    if (added.includes(null)) return null;
    const line = added.map(space.project);
    return [{ style, marks: [...before, { points: spread(line, line[0], share).map(space.unproject) }] }];
  }
  const [from, to] = [before, marks].map((each) => piecesOf(each, style).map((piece) => piece.map(space.project)));
  const graph = from.length === 1 && to.length === 1 && graphBetween(from[0], to[0], share);
  return graph ? [{ style, marks: [markOf([graph], space)] }] : null;
}

/** @type {(from: Mark, to: Mark, style: Style, share: number, space: Space) => Mark | null} */
function morphed(from, to, style, share, space) {
  if (style.shape !== "line" && style.shape !== "area") {
    if (from.points.length !== to.points.length || [...from.points, ...to.points].includes(null)) return null;
    return { points: to.points.map((point, k) => space.unproject(between(space.project(from.points[k]), space.project(point), share))) };
  }
  const [old, now] = [from, to].map((mark) => piecesOf([mark], style).map((piece) => piece.map(space.project)));
  if (old.length !== now.length) return null;
  const isFar = (/** @type {Point[]} */ piece, /** @type {number} */ k) => nearestOn(old[k], piece[piece.length >> 1]).gap > FARTHEST_MORPH;
  if (now.length > 1 && now.some(isFar)) return null;
  const pieces = now.map((piece, k) => {
    const isClosed = style.shape === "area" || (piece.length > 3 && distance(piece[0], piece.at(-1)) < 0.01);
    const moved = (!isClosed && graphBetween(old[k], piece, share)) || outlineBetween(old[k], piece, share, isClosed);
    return isClosed ? [...moved, moved[0]] : moved;
  });
  return markOf(pieces, space);
}

/** @type {(mark: Mark, style: Style, share: number, space: Space, focus?: Point) => Shown} */
function grown(mark, style, share, space, focus) {
  if (style.shape === "dots") return { style: { ...style, size: share * style.size }, marks: [mark] };
  const first = mark.points.find(Boolean);
  if (!first) return { style, marks: [] };
  const origin = space.project(mark.origin?.[0] ?? (style.shape === "arrow" ? first : (focus ?? first)));
  if (style.shape === "line") {
    const lines = piecesOf([mark], style).map((piece) => space.clip(piece.map(space.project))).filter((line) => line.length);
    return { style, marks: [markOf(lines.map((line) => spread(line, origin, share)), space)] };
  }
  return { style, marks: [{ points: mark.points.map((point) => point && space.unproject(between(origin, space.project(point), share))) }] };
}
