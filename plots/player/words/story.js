// The words: pseudocode and caption. A line, its sentence and the mark that it makes wear the same symbol.

import { element } from "../dom.js";
import { SUBSCRIPT } from "../format.js";
import { swatch } from "../panels/legend.js";

/** @param {string} text */
function subscripted(text) {
  // The underscore stays in the text, unseen, for whatever reads it as plain text.
  return text.split(SUBSCRIPT).map((part, place) => (place % 2 ? element("sub", {}, element("span", {}, "_"), part) : part));
}

export class Story {
  constructor() {
    this.code = element("section", { class: "mn-code", "aria-label": "Pseudocode" });
    this.caption = element("div", { class: "mn-caption", "data-testid": "caption", "aria-live": "polite" });
  }

  /** @type {(scene: Scene, palette: Palette) => void} */
  setScene(scene, palette) {
    this.scene = scene;
    this.styles = new Map(scene.panels.flatMap((panel) => panel.layers).reverse().map(({ line, style }) => [line, style]));
    const key = JSON.stringify([palette, scene.title, scene.note, scene.pseudocode?.map((line) => [line, this.styles.get(line.key)])]);
    if (key === this.key) return;
    /** @type {string} */
    this.key = key;
    this.palette = palette;
    /** @type {Record<string, HTMLElement>} */
    this.badges = {};
    this.lines = (scene.pseudocode ?? []).map(({ key, text, indent }) => {
      const line = element("li", { "data-line": key }, this.badge(key), element("span", {}, ...subscripted(text)));
      line.style.setProperty("--indent", `${indent}`);
      line.style.setProperty("--tone", palette[this.styles.get(key)?.tone ?? "muted"]);
      return line;
    });
    const title = element("div", { class: "mn-title" }, scene.title, element("small", {}, scene.note ?? ""));
    this.code.replaceChildren(title, element("ol", {}, ...this.lines));
  }

  /** @param {string} key */
  badge(key) {
    return this.styles.has(key) ? swatch([this.styles.get(key)], this.palette) : element("span", { class: "mn-swatch" });
  }

  /** @type {(step: number, phase: number, state: { isLast: boolean, byLine?: boolean, isPlaying: boolean }) => void} */
  show(step, phase, { isLast, byLine, isPlaying }) {
    if (this.scene.kind === "still") return this.caption.replaceChildren(element("p", {}, this.scene.caption));
    const phases = (this.scene.story[step] ?? []).slice(0, phase + 1);
    const lit = (byLine ? phases.slice(-1) : phases).map(([key]) => key);
    if (isLast && this.scene.ending.status === "converged") lit.push("stop");
    this.phases = phases;
    /** @type {string[]} */
    this.lit = lit;

    this.caption.setAttribute("aria-live", isPlaying ? "off" : "polite");
    // A new canvas costs more than all the rest of a caption.
    /** @type {(key: string, row: number) => HTMLElement} */
    const badge = (key, row) => (this.badges[`${row} ${key}`] ??= this.badge(key));
    const sentences = phases.map((phase, row) => this.sentence(phase, lit.includes(phase[0]), badge(phase[0], row)));
    this.caption.replaceChildren(...sentences, ...(isLast ? [this.ending()] : []));
  }

  // While the pictures act out a phase, only its line is lit, and what comes later waits.
  /** @param {number | null} phase */
  act(phase) {
    const lit = phase === null ? this.lit : [this.phases[phase]?.[0]];
    for (const line of this.lines) line.classList.toggle("mn-lit", lit.includes(line.dataset.line));
    [...this.caption.children].forEach((sentence, row) => sentence.classList.toggle("mn-coming", phase !== null && row > phase));
  }

  /** @type {(phase: Phase, isLit?: boolean, badge?: HTMLElement) => HTMLElement} */
  sentence([key, text], isLit = true, badge = this.badge(key)) {
    return element("p", { class: isLit ? "" : "mn-past" }, badge, element("span", {}, ...subscripted(text)));
  }

  ending() {
    const { status, verdict, message } = this.scene.ending;
    return element("p", { class: "mn-ending", "data-status": status }, element("span", {}, element("strong", {}, `${verdict}. `), ...subscripted(message)));
  }

  // Below the picture, the caption is as tall as its tallest likely text, so that nothing shifts from step to step.
  /** @type {(isBeside: boolean, forQuiz: boolean) => number} */
  reserveRoom(isBeside, forQuiz) {
    const { story } = this.scene;
    this.caption.style.minHeight = "";
    if (!story || isBeside) return this.caption.offsetHeight;
    const size = (/** @type {number} */ step) => story[step].reduce((sum, [, text]) => sum + text.length + 40, 0);
    const wordiest = story.reduce((most, _, step) => (size(step) > size(most) ? step : most), 0);
    const heights = [wordiest, story.length - 1].map((step, index) => {
      this.show(step, Infinity, { isLast: index > 0, isPlaying: true });
      return this.caption.offsetHeight;
    });
    const height = Math.max(heights[0] + (forQuiz ? 36 : 0), heights[1]) + 1;
    this.caption.style.minHeight = `${height}px`;
    return height;
  }
}
