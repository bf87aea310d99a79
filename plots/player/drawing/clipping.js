// Cutting shapes down to the view. A canvas would clip them too, but it loses precision, and takes very long over
// the dashes, of a line that ends millions of pixels away.

/** @type {(point: Point, view: View) => boolean} */
export function isInside([x, y], view) {
  return view.left <= x && x <= view.right && view.top <= y && y <= view.bottom;
}

/** @type {(view: View, margin: number) => View} */
export function grown(view, margin) {
  return { left: view.left - margin, right: view.right + margin, top: view.top - margin, bottom: view.bottom + margin };
}

/** @type {(view: View) => Point[]} */
export const cornersOf = ({ left, right, top, bottom }) => [[left, top], [right, top], [right, bottom], [left, bottom]];

/** @param {Point[]} corners */
export function signedArea(corners) {
  const y = corners[0]?.[1];
  return corners.reduce((sum, to, index) => sum + (corners.at(index - 1)[0] - to[0]) * (corners.at(index - 1)[1] + to[1] - 2 * y), 0) / 2;
}

// By the winding number, as a canvas fills: an outline that runs the other way round is a hole.
/** @type {(polygons: Point[][], pixel: Point) => boolean} */
export function isWithin(polygons, [x, y]) {
  let winding = 0;
  for (const polygon of polygons) {
    polygon.forEach((to, k) => {
      const from = polygon.at(k - 1);
      const crosses = to[1] > y !== from[1] > y && x < from[0] + ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1]);
      if (crosses) winding += Math.sign(to[1] - from[1]);
    });
  }
  return winding !== 0;
}

// Sutherland and Hodgman's way. What is cut off is laid along the view's edge, so the view should be a little larger
// than what is seen; then the same cut serves open lines too.
/** @type {(points: Point[], view: View, isClosed: boolean) => Point[]} */
export function clipped(points, view, isClosed) {
  if (points.every((point) => isInside(point, view))) return points;
  const sides = [[0, view.left, -1], [0, view.right, 1], [1, view.top, -1], [1, view.bottom, 1]];
  return sides.reduce((kept, side) => clippedBySide(kept, side, isClosed), points);
}

/** @type {(points: Point[], side: number[], isClosed: boolean) => Point[]} */
export function clippedBySide(points, [axis, edge, outwards], isClosed) {
  const excess = (/** @type {Point} */ point) => outwards * (point[axis] - edge);
  /** @type {Point[]} */
  const kept = [];
  points.forEach((point, index) => {
    const last = index || isClosed ? points.at(index - 1) : point;
    if (excess(last) > 0 !== excess(point) > 0) {
      const [near, far] = Math.abs(excess(last)) < Math.abs(excess(point)) ? [last, point] : [point, last];
      const share = excess(near) / (excess(near) - excess(far));
      kept.push(near.map((start, each) => (each === axis ? edge : start + share * (far[each] - start))));
    }
    if (excess(point) <= 0) kept.push(point);
  });
  return kept;
}
