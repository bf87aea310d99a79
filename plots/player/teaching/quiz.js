// Your move: the player holds back where the method goes next, asks for a click, then shows the answer and why.

import { element, shortNumber } from "../dom.js";
import { marksAt } from "../scene/timeline.js";

const SPOT_ON = 0.035; // of the picture's diagonal
const CLOSE = 0.1;

export class Quiz {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.state = "off";
    this.right = 0;
    this.asked = 0;
  }

  get isOn() {
    return this.state !== "off";
  }

  get moves() {
    return this.player.scene.moves;
  }

  get panel() {
    return this.player.scene.panels[this.moves.panel];
  }

  get slot() {
    return this.player.gallery.fixed[this.panel.slot];
  }

  // A coordinate is null along an axis that is not asked about.
  /** @type {(step: number) => (number | null)[] | null} */
  pointAt(step) {
    const point = this.moves.columns.map((column) => column?.[step] ?? null);
    return point.some((value, axis) => value === null && this.moves.columns[axis]) ? null : point;
  }

  /** @param {number} step */
  nextMove(step) {
    const here = JSON.stringify(this.pointAt(step));
    for (let next = step + 1; next < this.player.timeline.steps; next += 1) {
      if (this.pointAt(next) && JSON.stringify(this.pointAt(next)) !== here) return next;
    }
    return null;
  }

  start() {
    this.right = 0;
    this.asked = 0;
    if (this.player.gallery.enlarged !== this.slot) this.player.gallery.enlarge(null);
    if (this.slot.panel !== this.panel) this.slot.choose(this.panel);
    this.ask(this.player.step);
    this.player.arrange();
  }

  stop() {
    if (!this.isOn) return;
    this.state = "off";
    this.player.arrange();
  }

  // Steps that stay where they are would make a poor question, so they are passed over.
  /** @param {number} step */
  ask(step) {
    const { player } = this;
    this.due = this.nextMove(step);
    this.state = this.due === null ? "over" : "asking";
    this.guess = null;
    player.pause();
    player.show(player.timeline.endOf(this.due === null ? step : this.due - 1));
  }

  /** @type {(guess?: Point | null) => void} */
  proceed(guess = null) {
    if (this.state !== "asking") return this.ask(this.player.step);
    this.answer = (guess && this.nearestMover(guess)) ?? this.pointAt(this.due);
    this.state = "answered";
    this.guess = guess;
    this.verdict = guess ? this.judge(guess) : "";
    this.player.show(this.player.timeline.endOf(this.due));
  }

  // As a share of the picture's diagonal.
  /** @type {(guess: Point, point: (number | null)[]) => number} */
  miss(guess, point) {
    const { area, project } = /** @type {Viewport} */ (this.slot.picture.space);
    const { left, right, top, bottom } = area;
    const [from, to] = [guess, point.map((value, axis) => value ?? guess[axis])].map(project);
    return Math.hypot(from[0] - to[0], from[1] - to[1]) / Math.hypot(right - left, bottom - top);
  }

  /** @param {Point} guess */
  nearestMover(guess) {
    const layer = this.panel.layers.find(({ name }) => name === this.moves.layer);
    if (!layer) return null;
    const symbolsAt = (/** @type {number} */ step) => marksAt(layer, this.player.timeline.endOf(step)).flatMap((mark) => mark.points).filter(Boolean);
    const before = new Set(symbolsAt(this.due - 1).map(String));
    const moved = symbolsAt(this.due).filter((point) => !before.has(String(point)));
    return moved.sort((a, b) => this.miss(guess, a) - this.miss(guess, b))[0];
  }

  /** @param {Point} guess */
  judge(guess) {
    const [miss, later] = [this.miss(guess, this.answer), this.nextMove(this.due)];
    const isEarly = later !== null && this.miss(guess, this.pointAt(later)) <= SPOT_ON; // two places may be equally good
    this.asked += 1;
    this.right += Number(isEarly || miss <= CLOSE);
    if (miss <= SPOT_ON) return "Spot on.";
    if (isEarly) return "A good guess: it goes there one move later.";
    return miss <= CLOSE ? "Close." : "Not there.";
  }

  /** @type {(layers: Shown[], panel: Panel) => Shown[]} */
  edit(layers, panel) {
    if (this.state === "asking") return layers.map((layer) => this.withoutAnswer(layer, panel));
    if (this.state !== "answered" || !this.guess || panel !== this.panel) return layers;
    const { answer } = this;
    /** @type {(style: Partial<Style> & { shape: string }, points: Point[], label?: string) => Shown} */
    const own = (style, points, label) => ({ style: { tone: "ink", opacity: 1, fill: 0, ...style }, marks: [{ points, label }] });
    return [
      ...layers,
      own({ shape: "arrow", width: 1.5, dash: "dot" }, [this.guess, answer.map((value, axis) => value ?? this.guess[axis])]),
      own({ shape: "dots", symbol: "cross", size: 14 }, [this.guess], "your guess"),
    ];
  }

  /** @type {(layer: Shown, panel: Panel) => Shown} */
  withoutAnswer(layer, panel) {
    if (layer.style.tone === "next") return { ...layer, marks: [] };
    if (panel !== this.panel || layer.style.fill) return layer;
    const answer = this.pointAt(this.due);
    const givesItAway = (/** @type {Mark} */ { points }) => answer.every((value, axis) => value === null || value === points.at(-1)?.[axis]);
    return { ...layer, marks: layer.marks.filter((mark) => !givesItAway(mark)) };
  }

  // The caption's paragraphs. What a step says of the next point is held back, and then given as the reason.
  paragraphs() {
    const { story } = this.player;
    const tally = this.asked ? ` Your score: ${this.right} of ${this.asked}.` : "";
    if (this.state === "over") return [this.banner("The run goes nowhere new from here.", tally), story.ending()];
    const phases = this.player.scene.story[this.due - 1];
    const foretells = (/** @type {Phase} */ [key]) => story.styles.get(key)?.tone === "next";
    if (this.state === "asking") {
      const told = phases.filter((phase, index) => !foretells(phase) && (index === 0 || index < phases.length - 1));
      const task = this.moves.layer ? ` Click where a mark “${this.moves.layer}” will be next.` : " Click where the method goes next.";
      return [this.banner("Your move.", task, "Show me"), ...told.map((phase) => story.sentence(phase))];
    }
    const place = this.answer.map((value, axis) => value !== null && `${this.panel.axes[axis].title.split("  ")[0]} = ${shortNumber(value)}`).filter(Boolean);
    const reasons = phases.some(foretells) ? phases.filter(foretells) : phases.slice(-1);
    const why = [...reasons, ...this.player.scene.story[this.due].slice(0, 2)].map((phase) => story.sentence(phase));
    return [this.banner(this.verdict, ` It went to ${place.join(", ")}.${tally}`, "Next move"), ...why];
  }

  /** @type {(lead: string, text: string, action?: string) => HTMLElement} */
  banner(lead, text, action) {
    const button = action ? [element("button", { onclick: () => (this.proceed(), this.player.focus()) }, action)] : [];
    return element("p", { class: "mn-quiz", "data-state": this.state }, element("span", {}, element("strong", {}, lead), text), ...button);
  }
}
