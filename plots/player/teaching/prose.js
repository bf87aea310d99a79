// A lesson's words, with their mathematics. The server has cut them into text and outlines: see plots/teaching/prose.py.

import { element, svgAddress } from "../dom.js";

const ENLARGED = 1.1; // the mathematical font is smaller than the text's, at the same size

export class Prose {
  /** @param {[string, Part[]][]} words */
  constructor(words) {
    this.words = new Map(words);
  }

  /** @type {(text?: string | null) => Part[]} */
  parts(text) {
    return this.words.get(text) ?? [text ?? ""];
  }

  /** @type {(text?: string | null) => Child[]} */
  line(text) {
    return this.parts(text).map((part) => (typeof part === "string" ? part : inline(part)));
  }

  /** @param {string | null} text */
  paragraphs(text) {
    const paragraphs = [element("p")];
    for (const part of this.line(text)) {
      const [first, ...others] = typeof part === "string" ? part.split(/\n\s*\n/) : [part];
      paragraphs.at(-1).append(first);
      paragraphs.push(...others.map((other) => element("p", {}, other)));
    }
    return paragraphs;
  }

  // For a menu, which can hold only text.
  /** @param {string | null} text */
  plain(text) {
    return this.parts(text).map((part) => (typeof part === "string" ? part : part.plain)).join("");
  }
}

/** @param {Exclude<Part, string>} part */
function inline(part) {
  const patch = masked(part);
  patch.className = part.display ? "mn-math mn-display" : "mn-math";
  Object.assign(patch.style, { width: `${ENLARGED * part.width}em`, verticalAlign: `${-ENLARGED * part.depth}em` });
  patch.querySelector("img").style.aspectRatio = `${part.width} / ${part.height}`;
  return patch;
}

/** @param {Typeset} line */
export function formula(line) {
  const patch = masked(line);
  const picture = patch.querySelector("img");
  picture.onload = () => (patch.style.minWidth = `${0.72 * picture.naturalWidth}px`); // it shrinks so far, then scrolls
  return patch;
}

// The outlines mask a patch of the text's colour, so that the drawing is never part of the page.
/** @param {Typeset} line */
function masked({ latex, svg }) {
  const picture = element("img", { src: svgAddress(svg), alt: latex });
  const patch = element("span", {}, picture);
  patch.style.maskImage = `url("${picture.src}")`;
  return patch;
}
