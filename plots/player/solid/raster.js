// Faces that pass through each other cannot be painted in order, so they are filled pixel by pixel, each pixel
// remembering how near its face is. Corners are [x, y, nearness], as the camera gives them.

import { element } from "../dom.js";
import { signedArea } from "../drawing/clipping.js";
import { dot } from "./camera.js";

const MOST_PIXELS = 600_000;
const HASTY_PIXELS = 150_000; // while the picture is being turned
const LIGHT = [-0.55, -0.6, 0.58];
export const TOUCHING = 2.5; // pixels: what is no further behind a face than this lies on it

export class Raster {
  /** @param {number} width @param {number} height @param {number} zoom @param {boolean} isHasty */
  constructor(width, height, zoom, isHasty) {
    this.ratio = Math.min(zoom * (window.devicePixelRatio || 1), Math.sqrt((isHasty ? HASTY_PIXELS : MOST_PIXELS) / (width * height)));
    this.width = Math.round(width * this.ratio);
    this.height = Math.round(height * this.ratio);
    this.canvas = element("canvas", { width: this.width, height: this.height });
    this.image = new ImageData(this.width, this.height);
    this.nearness = new Float32Array(this.width * this.height).fill(-Infinity);
  }

  clear() {
    this.image.data.fill(0);
    this.nearness.fill(-Infinity);
  }

  /** @param {Raster} other */
  copy(other) {
    this.image.data.set(other.image.data);
    this.nearness.set(other.nearness);
  }

  // All four pixels round the point must, or a steep face would hide its own edge.
  /** @param {Point} point */
  hides([x, y, own]) {
    const { width, nearness, ratio } = this;
    const column = Math.floor(x * ratio - 0.5);
    const k = Math.floor(y * ratio - 0.5) * width + column;
    const farthest = Math.min(nearness[k], nearness[k + 1], nearness[k + width], nearness[k + width + 1]);
    return column >= 0 && column < width - 1 && farthest > own + TOUCHING;
  }

  // Calls paint(index, nearness, x, y) for each pixel of a convex face that nothing nearer has taken.
  /** @type {(corners: Point[], paint: (index: number, nearness: number, x: number, y: number) => unknown) => void} */
  scan(corners, paint) {
    const plane = planeOf(corners, 2);
    if (!plane) return;
    const { ratio, width, nearness } = this;
    const rows = corners.map((corner) => corner[1] * ratio);
    const lastRow = Math.min(Math.round(Math.max(...rows)), this.height);
    for (let row = Math.max(Math.round(Math.min(...rows)), 0); row < lastRow; row += 1) {
      const y = (row + 0.5) / ratio;
      const [left, right] = spanAt(corners, y);
      const lastColumn = Math.min(Math.round(right * ratio), width);
      for (let column = Math.max(Math.round(left * ratio), 0); column < lastColumn; column += 1) {
        const x = (column + 0.5) / ratio;
        const near = plane[0] * x + plane[1] * y + plane[2];
        if (near > nearness[row * width + column]) paint(row * width + column, near, x, y);
      }
    }
  }

  /** @type {(index: number, nearness: number, colour: number[], opacity?: number) => void} */
  set(index, nearness, colour, opacity = 1) {
    const { data } = this.image;
    for (let channel = 0; channel < 3; channel += 1) data[4 * index + channel] = colour[channel];
    data[4 * index + 3] = 255 * opacity;
    this.nearness[index] = nearness;
  }

  // Lays a translucent colour over a pixel. The colour is read from `colours`, starting at `first`.
  /** @type {(index: number, opacity: number, colours: ArrayLike<number>, first?: number) => void} */
  veil(index, opacity, colours, first = 0) {
    const { data } = this.image;
    const total = opacity + ((1 - opacity) * data[4 * index + 3]) / 255;
    for (let channel = 0; channel < 3; channel += 1) {
      data[4 * index + channel] += ((colours[first + channel] - data[4 * index + channel]) * opacity) / total;
    }
    data[4 * index + 3] = 255 * total;
  }

  /** @param {Raster} other */
  veilWith(other) {
    const { data } = other.image;
    for (let index = 0; index < this.nearness.length; index += 1) {
      if (other.nearness[index] > this.nearness[index]) this.veil(index, data[4 * index + 3] / 255, data, 4 * index);
    }
  }

  /** @param {Context} context */
  paintOn(context) {
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
    context.globalAlpha = 1;
    context.drawImage(this.canvas, 0, 0, this.width / this.ratio, this.height / this.ratio);
  }
}

// [a, b, c] such that this coordinate is a·x + b·y + c all over a face; null if it is seen edge on. Newell's sums
// are used because any three corners may lie on a line.
/** @type {(corners: Point[], coordinate: number) => number[] | null} */
export function planeOf(corners, coordinate) {
  let [a, b] = [0, 0];
  corners.forEach((to, index) => {
    const from = corners.at(index - 1);
    a -= (from[1] - to[1]) * (from[coordinate] + to[coordinate]);
    b -= (from[coordinate] - to[coordinate]) * (from[0] + to[0]);
  });
  const area = 2 * signedArea(corners);
  if (!(Math.abs(area) > 1e-6)) return null;
  return [a / area, b / area, corners[0][coordinate] - (a * corners[0][0] + b * corners[0][1]) / area];
}

/** @type {(corners: Point[], y: number) => number[]} */
function spanAt(corners, y) {
  let [left, right, from] = [Infinity, -Infinity, corners[corners.length - 1]];
  for (const to of corners) {
    if (from[1] <= y !== to[1] <= y) {
      const x = from[0] + ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1]);
      left = Math.min(left, x);
      right = Math.max(right, x);
    }
    from = to;
  }
  return [left, right];
}

// A face's colour, darker as it turns from the light.
/** @type {(colour: number[], corners: Point[], shadow: number) => number[]} */
export function lit(colour, corners, shadow) {
  const [a, b] = planeOf(corners, 2) ?? [0, 0];
  const facing = dot([-a, -b, 1], LIGHT) / Math.hypot(a, b, 1);
  return colour.map((channel) => channel * (1 - (shadow * (1 - facing)) / 2));
}
