// Your move: the player holds back where the method goes next, asks for a click, then shows the answer and why.

import { element } from "../dom.js";
import { shortNumber } from "../format.js";
import { marksAt } from "../scene/timeline.js";

// A miss is measured against the length of the move, so that a click near where the run ends is no answer to all of it.
const SPOT_ON = { ofMove: 0.15, ofPicture: 0.035 };
const CLOSE = { ofMove: 0.35, ofPicture: 0.1 };
const SHORTEST_MOVE = 10; // pixels; no hand can show a shorter one

export class Quiz {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.state = "off";
    this.right = 0;
    this.asked = 0;
    this.shownUpTo = 0; // the last step whose place has been on the screen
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

  // A step that is on show may also foretell the next, by a mark or in words.
  noteShown() {
    const { scene, step, frame } = this.player;
    if (scene !== this.scene) this.shownUpTo = 0;
    /** @type {Scene} */
    this.scene = scene;
    if (!scene.moves || step < this.shownUpTo) return;
    const foretells = !this.isOn && this.panel.layers.some((layer) => layer.style.tone === "next" && marksAt(layer, frame).length);
    this.shownUpTo = step + Number(foretells);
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
    this.wasShown = false;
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

  // In pixels, along the axes that are asked about.
  /** @type {(from: (number | null)[], to: (number | null)[]) => number} */
  miss(from, to) {
    const { project } = /** @type {Viewport} */ (this.slot.picture.space);
    const [a, b] = [from, to].map((point) => project(point.map((value) => value ?? 1)));
    return Math.hypot(...[0, 1].map((axis) => (from[axis] === null || to[axis] === null ? 0 : a[axis] - b[axis])));
  }

  // Where the move began: the last point, or of several symbols the one that was nearest.
  get origin() {
    const before = this.moves.layer ? this.symbolsAt(this.due - 1) : [];
    if (before.length) return before.reduce((best, point) => (this.miss(point, this.answer) < this.miss(best, this.answer) ? point : best));
    for (let step = this.due - 1; step >= 0; step -= 1) if (this.pointAt(step)) return this.pointAt(step);
    return null;
  }

  /** @param {number} step */
  symbolsAt(step) {
    const layer = this.panel.layers.find(({ name }) => name === this.moves.layer);
    return layer ? marksAt(layer, this.player.timeline.endOf(step)).flatMap((mark) => mark.points).filter(Boolean) : [];
  }

  /** @param {Point} guess */
  nearestMover(guess) {
    const before = new Set(this.symbolsAt(this.due - 1).map(String));
    const moved = this.symbolsAt(this.due).filter((point) => !before.has(String(point)));
    return moved.sort((a, b) => this.miss(guess, a) - this.miss(guess, b))[0];
  }

  /** @param {Point} guess */
  judge(guess) {
    const { left, right, top, bottom } = /** @type {Viewport} */ (this.slot.picture.space).area;
    const [diagonal, { origin, answer }, later] = [Math.hypot(right - left, bottom - top), this, this.nextMove(this.due)];
    const lengthTo = (/** @type {Point} */ point) => (origin ? this.miss(origin, point) : Infinity);
    /** @type {(point: Point, move: number, grade: typeof CLOSE) => boolean} */
    const hits = (point, move, grade) => this.miss(guess, point) <= Math.min(grade.ofMove * move, grade.ofPicture * diagonal);
    if (lengthTo(answer) < SHORTEST_MOVE) return "Not scored: the move is too short to click. Zoom in.";
    const [isClose, next] = [hits(answer, lengthTo(answer), CLOSE), later !== null && this.pointAt(later)];
    const isEarly = next && hits(next, Math.min(lengthTo(next), this.miss(answer, next)), SPOT_ON); // two places may be equally good
    const verdict = hits(answer, lengthTo(answer), SPOT_ON) ? "Spot on." : isClose ? "Close." : isEarly ? "A good guess, but one move early." : "Not there.";
    this.wasShown = this.due <= this.shownUpTo;
    if (this.wasShown) return verdict;
    this.asked += 1;
    this.right += Number(isClose || isEarly);
    return verdict;
  }

  // While an answer is on show, the one after it is held back too.
  /** @type {(shown: Shown[], panel: Panel) => Shown[]} */
  edit(shown, panel) {
    const hidden = this.state === "asking" ? this.due : this.state === "answered" ? this.nextMove(this.due) : null;
    const layers = hidden === null ? shown : shown.map((layer) => this.withoutMove(layer, panel, hidden));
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

  /** @type {(layer: Shown, panel: Panel, step: number) => Shown} */
  withoutMove(layer, panel, step) {
    if (layer.style.tone === "next") return { ...layer, marks: [] };
    if (panel !== this.panel || layer.style.fill) return layer;
    const answer = this.pointAt(step);
    const givesItAway = (/** @type {Mark} */ { points }) => answer.every((value, axis) => value === null || value === points.at(-1)?.[axis]);
    return { ...layer, marks: layer.marks.filter((mark) => !givesItAway(mark)) };
  }

  foretells = (/** @type {Phase} */ [key]) => this.player.story.styles.get(key)?.tone === "next";

  /** @param {Phase[]} phases */
  toldIn(phases) {
    return phases.filter((phase, index) => !this.foretells(phase) && (index === 0 || index < phases.length - 1));
  }

  // The caption's paragraphs. What a step says of the next point is held back, and then given as the reason.
  paragraphs() {
    const { story } = this.player;
    const tally = (this.wasShown ? " Not scored: you had been shown it." : "") + (this.asked ? ` Your score: ${this.right} of ${this.asked}.` : "");
    if (this.state === "over") return [this.banner("The run goes nowhere new from here.", tally), story.ending()];
    const phases = this.player.scene.story[this.due - 1];
    if (this.state === "asking") {
      const task = this.moves.layer ? ` Click where a mark “${this.moves.layer}” will be next.` : " Click where the method goes next.";
      return [this.banner("Your move.", task + tally, "Show me"), ...this.toldIn(phases).map((phase) => story.sentence(phase))];
    }
    const place = this.answer.map((value, axis) => value !== null && `${this.panel.axes[axis].title.split("  ")[0]} = ${shortNumber(value)}`).filter(Boolean);
    const reasons = phases.some(this.foretells) ? phases.filter(this.foretells) : phases.slice(-1);
    const why = [...reasons, ...this.toldIn(this.player.scene.story[this.due]).slice(0, 2)].map((phase) => story.sentence(phase));
    return [this.banner(this.verdict, ` It went to ${place.join(", ")}.${tally}`, "Next move"), ...why];
  }

  /** @type {(lead: string, text: string, action?: string) => HTMLElement} */
  banner(lead, text, action) {
    const button = action ? [element("button", { onclick: () => (this.proceed(), this.player.focus()) }, action)] : [];
    return element("p", { class: "mn-quiz", "data-state": this.state }, element("span", {}, element("strong", {}, lead), text), ...button);
  }
}
