// As much of a canvas's context as the painter uses, recording SVG instead of pixels.

import { svgElement } from "../dom.js";

export class SvgContext {
  static clips = 0;
  font = "";
  fillStyle = "";
  strokeStyle = "";
  lineJoin = "round";
  turn = 0; // degrees
  /** @type {[SVGElement, number][]} */
  saved = [];

  /** @param {SVGElement} root */
  constructor(root) {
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
    if (!this.outline) this.moveTo(x + radius, y);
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

  save() {
    this.saved.push([this.parent, this.turn]);
  }

  /** @param {number} angle */
  rotate(angle) {
    this.turn = (180 * angle) / Math.PI;
  }

  clip() {
    const id = `mn-clip-${(SvgContext.clips += 1)}`;
    const inside = svgElement("g", { "clip-path": `url(#${id})` });
    this.parent.append(svgElement("clipPath", { id }, svgElement("path", { d: this.outline })), inside);
    this.parent = inside;
  }

  restore() {
    [this.parent, this.turn] = this.saved.pop();
  }

  fill() {
    if (this.outline) this.add("path", { d: this.outline, ...this.brush });
  }

  stroke() {
    if (this.outline) this.add("path", { d: this.outline, ...this.pen, "stroke-dasharray": this.dashes.join(" ") || "none" });
  }

  // With plain `opacity`, a PDF would need a layer of its own for every mark.
  get brush() {
    return { fill: this.fillStyle, "fill-opacity": this.globalAlpha };
  }

  get pen() {
    return { fill: "none", stroke: this.strokeStyle, "stroke-opacity": this.globalAlpha, "stroke-width": this.lineWidth, "stroke-linejoin": "round" };
  }

  /** @type {(canvas: HTMLCanvasElement, x: number, y: number, width: number, height: number) => void} */
  drawImage(canvas, x, y, width, height) {
    this.add("image", { href: canvas.toDataURL(), x, y, width, height, preserveAspectRatio: "none", opacity: this.globalAlpha });
  }

  // Another drawing, such as a typeset formula.
  /** @type {(drawing: Element, width: number, height: number) => void} */
  embed(drawing, width, height) {
    const [viewBox, color] = ["viewBox", "color"].map((name) => drawing.getAttribute(name));
    this.add("svg", { width, height, viewBox, color, overflow: "visible" }, ...drawing.cloneNode(true).childNodes);
  }

  // In plain attributes, since drawing programs differ on the shorthand for fonts and on baselines.
  /** @type {(x: number, y: number) => Attributes} */
  typeAt(x, y) {
    const [, weight, size, family] = this.font.match(/^(.*?)([\d.]+)px (.*)$/);
    const bold = /bold|[6-9]00/.test(weight) && { "font-weight": "bold" };
    return { x: x.toFixed(2), y: (y + 0.35 * Number(size)).toFixed(2), "font-family": family, "font-size": size, ...bold };
  }

  /** @param {string} text */
  measureText(text) {
    this.ruler.font = this.font;
    return this.ruler.measureText(text);
  }

  /** @type {(text: string, x: number, y: number) => void} */
  fillText(text, x, y) {
    this.add("text", { ...this.typeAt(x, y), ...this.brush }, text);
  }

  /** @type {(text: string, x: number, y: number) => void} */
  strokeText(text, x, y) {
    this.add("text", { ...this.typeAt(x, y), ...this.pen, "aria-hidden": "true" }, text);
  }

  /** @type {(tag: string, attributes: Attributes, ...children: Child[]) => void} */
  add(tag, attributes, ...children) {
    this.parent.append(svgElement(tag, { ...attributes, ...(this.turn && { transform: `rotate(${this.turn})` }) }, ...children));
  }
}
