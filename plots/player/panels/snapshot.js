// The pictures as they are on screen, with their legends and the caption, as a file of SVG or PNG.

import { element, svgAddress, svgElement } from "../dom.js";
import { SvgContext } from "../drawing/svg.js";
import { legendEntries, paintSwatch } from "./legend.js";

const SHEET_FONT = "Helvetica, Arial, sans-serif"; // a file cannot count on the page's own font
const SHEET_MARGIN = 12;
const PNG_SCALE = 2;

class Sheet {
  /** @param {Palette} palette */
  constructor(palette) {
    this.root = svgElement("svg", {}, svgElement("rect", { width: "100%", height: "100%", fill: palette.paper }));
    this.palette = palette;
    this.width = 0;
    this.height = SHEET_MARGIN;
  }

  /** @type {(x: number, y: number) => SvgContext} */
  at(x, y) {
    const group = svgElement("g", { transform: `translate(${x} ${y})` });
    this.root.append(group);
    return Object.assign(new SvgContext(group), { font: `13px ${SHEET_FONT}`, fillStyle: this.palette.ink });
  }

  /** @type {(slots: Slot[], left: number, top: number) => void} */
  addRow(slots, left, top) {
    let bottom = this.height;
    for (const { picture, panel, drawing, isLane } of slots) {
      const { width, height } = picture;
      Object.assign(this.at(left + 8, top), { font: `600 14px ${SHEET_FONT}` }).fillText(panel.title, 0, 10);
      const context = this.at(left, top + 24);
      picture.paint(context, drawing, SHEET_FONT);
      const below = top + 26 + height;
      bottom = Math.max(bottom, isLane ? below : this.addLegend([panel], left, below, width));
      left += width + SHEET_MARGIN;
    }
    this.width = Math.max(this.width, left);
    this.height = bottom + 6;
  }

  // Returns where it ends.
  /** @type {(panels: Panel[], left: number, top: number, width: number) => number} */
  addLegend(panels, left, top, width) {
    let [x, y] = [0, top];
    for (const { name, styles } of legendEntries(panels)) {
      const length = 40 + this.at(0, 0).measureText(name).width;
      if (x && x + length > width) [x, y] = [0, y + 20];
      this.at(left + x, y).fillText(name, 28, 9);
      paintSwatch(this.at(left + x, y), styles, this.palette);
      x += length;
    }
    return y + 20;
  }

  /** @param {string} text */
  addParagraph(text) {
    const context = Object.assign(this.at(SHEET_MARGIN, 0), { font: `15px ${SHEET_FONT}` });
    const lines = [""];
    for (const word of text.split(" ")) {
      if (context.measureText(lines.at(-1) + word).width > this.width - 2 * SHEET_MARGIN) lines.push("");
      lines[lines.length - 1] += `${word} `;
    }
    for (const line of lines) context.fillText(line, 0, (this.height += 20) - 10);
  }

  finish() {
    const [width, height] = [Math.ceil(this.width), Math.ceil(this.height + SHEET_MARGIN)];
    for (const [name, value] of Object.entries({ width, height, viewBox: `0 0 ${width} ${height}` })) this.root.setAttribute(name, `${value}`);
    return new Blob([new XMLSerializer().serializeToString(this.root)], { type: "image/svg+xml" });
  }
}

/** @type {(gallery: Gallery, paragraphs: string[], palette: Palette, format: string) => Promise<void>} */
export async function saveSnapshot(gallery, paragraphs, palette, format) {
  const sheet = new Sheet(palette);
  const [lanes, others] = [true, false].map((isLane) => gallery.slotsOnShow.filter((slot) => slot.isLane === isLane));
  const { columns } = gallery;
  for (let first = 0; first < lanes.length; first += columns) sheet.addRow(lanes.slice(first, first + columns), SHEET_MARGIN, sheet.height);
  if (lanes.length) sheet.height = sheet.addLegend(lanes.map((lane) => lane.panel), SHEET_MARGIN, sheet.height, sheet.width) + 6;
  sheet.addRow(others, sheet.width || SHEET_MARGIN, SHEET_MARGIN);
  for (const paragraph of paragraphs) sheet.addParagraph(paragraph);
  const drawing = sheet.finish();
  const address = URL.createObjectURL(format === "png" ? await rasterised(drawing) : drawing);
  element("a", { href: address, download: `minorant.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** @type {(drawing: Blob) => Promise<Blob>} */
async function rasterised(drawing) {
  const image = element("img", { src: svgAddress(await drawing.text()) });
  await image.decode();
  const canvas = element("canvas", { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
