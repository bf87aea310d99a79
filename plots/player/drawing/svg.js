// As much of a canvas's context as the painter uses, recording SVG instead of pixels.

import { svgElement } from "../dom.js";

export class SvgContext {
  static clips = 0;
  font = "";
  fillStyle = "";
  strokeStyle = "";
  lineJoin = "round";
  turn = 0; // degrees

  /** @param {SVGElement} root */
  constructor(root) {
    this.root = root;
    this.parent = root;
    this.outline = "";
    /** @type {number[]} */
    this.dashes = [];
    this.globalAlpha = 1;
    this.lineWidth = 1;
    this.ruler = document.createElement("canvas").getContext("2d");
  }

  beginPath() {
    this.outline = "";
  }

  /** @type {(x: number, y: number) => void} */
  moveTo(x, y) {
    this.outline += `M${x.toFixed(2)} ${y.toFixed(2)}`;
  }

  /** @type {(x: number, y: number) => void} */
  lineTo(x, y) {
    this.outline += `${this.outline ? "L" : "M"}${x.toFixed(2)} ${y.toFixed(2)}`;
  }

  closePath() {
    if (this.outline) this.outline += "Z";
  }

  // Whole circles only, from their rightmost point.
  /** @type {(x: number, y: number, radius: number, from: number, to: number) => void} */
  arc(x, y, radius) {
    this.outline += `a${radius} ${radius} 0 1 0 ${-2 * radius} 0a${radius} ${radius} 0 1 0 ${2 * radius} 0`;
  }

  /** @type {(x: number, y: number, width: number, height: number) => void} */
  rect(x, y, width, height) {
    this.outline += `M${x} ${y}h${width}v${height}h${-width}Z`;
  }

  /** @param {number[]} dashes */
  setLineDash(dashes) {
    this.dashes = dashes;
  }

  save() {}

  /** @param {number} angle */
  rotate(angle) {
    this.turn = (180 * angle) / Math.PI;
  }

  clip() {
    const id = `mn-clip-${(SvgContext.clips += 1)}`;
    this.parent = svgElement("g", { "clip-path": `url(#${id})` });
    this.root.append(svgElement("clipPath", { id }, svgElement("path", { d: this.outline })), this.parent);
  }

  restore() {
    this.turn = 0;
    this.parent = this.root;
  }

  fill() {
    if (this.outline) this.add("path", { d: this.outline, fill: this.fillStyle });
  }

  stroke() {
    if (this.outline) this.add("path", { d: this.outline, ...this.pen, "stroke-dasharray": this.dashes.join(" ") || "none" });
  }

  get pen() {
    return { fill: "none", stroke: this.strokeStyle, "stroke-width": this.lineWidth, "stroke-linejoin": "round" };
  }

  /** @type {(canvas: HTMLCanvasElement, x: number, y: number, width: number, height: number) => void} */
  drawImage(canvas, x, y, width, height) {
    this.add("image", { href: canvas.toDataURL(), x, y, width, height, preserveAspectRatio: "none" });
  }

  /** @param {string} text */
  measureText(text) {
    this.ruler.font = this.font;
    return this.ruler.measureText(text);
  }

  /** @type {(text: string, x: number, y: number) => void} */
  fillText(text, x, y) {
    this.add("text", { x, y, dy: "0.35em", style: `font: ${this.font}`, fill: this.fillStyle }, text);
  }

  /** @type {(text: string, x: number, y: number) => void} */
  strokeText(text, x, y) {
    this.add("text", { x, y, dy: "0.35em", style: `font: ${this.font}`, ...this.pen }, text);
  }

  /** @type {(tag: string, attributes: Attributes, ...children: Child[]) => void} */
  add(tag, attributes, ...children) {
    this.parent.append(svgElement(tag, { ...attributes, ...(this.turn && { transform: `rotate(${this.turn})` }), opacity: this.globalAlpha }, ...children));
  }
}
