// The player: it holds a scene and a moment in it, and keeps pictures, words and controls in step.

import { Controls } from "./controls/controls.js";
import { pressKey } from "./controls/keys.js";
import { Projector } from "./controls/projector.js";
import { element } from "./dom.js";
import { Gallery } from "./panels/gallery.js";
import { saveSnapshot } from "./panels/snapshot.js";
import { Timeline, unpack } from "./scene/timeline.js";
import { Quiz } from "./teaching/quiz.js";
import { Standings } from "./words/standings.js";
import { Story } from "./words/story.js";

const WIDE = 760; // pixels; narrower than this, everything is stacked
const PREVIEW_REST = 2500; // milliseconds at the end, before a preview begins again
const PROJECTED_WEIGHT = 1.35; // lines and symbols, beyond the enlargement of everything

export class Player {
  // `onPick` hears of clicks, as [index of the unknown, value] pairs. A `preview` shows one picture, playing by itself.
  /** @param {HTMLElement} host @param {PlayerOptions} options */
  constructor(host, { onPick, onShare, onShow, onTurn, preview = false, least = [1060, 620] } = {}) {
    this.onPick = onPick;
    this.onShow = onShow;
    this.preview = preview;
    this.frame = 0;
    this.isPlaying = false;
    this.isDark = false;
    this.loads = 0;
    this.stop = Infinity;
    this.onTurn = onTurn ?? ((count) => this.nudge(count));
    this.gallery = new Gallery((...click) => this.click(...click), preview);
    this.story = new Story();
    this.standings = new Standings();
    this.quiz = new Quiz(this);
    this.controls = new Controls(this, onShare);
    this.projector = new Projector(() => (this.setUp(), this.focus()), least);
    const attributes = preview ? { "aria-hidden": "true" } : { tabindex: 0, role: "group", "aria-label": "Run, step by step" };
    this.root = element("div", { class: preview ? "mn-player mn-preview" : "mn-player", ...attributes }, this.gallery.root);
    if (!preview) {
      const side = element("div", { class: "mn-side" }, this.gallery.fixed.chart.root, this.story.code);
      this.root.append(this.controls.root, this.story.caption, this.standings.root, side);
    }
    this.projector.screen.append(this.root);
    this.projector.root.onkeydown = (event) => pressKey(this, event);
    // After a click the keys should drive the run, not press the same button again.
    this.projector.root.onclick = (event) => event.detail && !(/** @type {Element} */ (event.target).closest("select")) && this.focus();
    host.append(this.projector.root);
    this.resized = () => this.scene && (this.projector.isOn ? this.setUp() : this.arrange());
    window.addEventListener("resize", this.resized);
    this.widths = new ResizeObserver(() => this.root.clientWidth !== this.width && requestAnimationFrame(this.resized));
    this.widths.observe(this.root);
  }

  /** @type {(packed: string, firstStep?: number | null) => Promise<unknown>} */
  async load(packed, firstStep = null) {
    if (packed === this.packed) return firstStep === null ? this.resized() : (this.quiz.stop(), this.seek(firstStep));
    /** @type {string} */
    this.packed = packed;
    /** @type {Scene} */
    const scene = await unpack(packed);
    if (packed !== this.packed) return; // a newer one came meanwhile, or the player is gone
    const [before, wasAtEnd, step] = [this.scene, this.frame > 0 && this.isAtEnd, this.step];
    this.pause();
    this.quiz.state = "off";
    this.scene = scene;
    this.timeline = new Timeline(scene.story?.map((phases) => phases.length) ?? scene.clock?.readings.map(() => 1) ?? [1]);
    this.controls.setScene(scene, this.timeline.steps);
    // With only a setting changed, staying at the same step shows what the setting does.
    const isSameSubject = JSON.stringify(before?.subject) === JSON.stringify(scene.subject);
    this.frame = this.timeline.endOf(firstStep ?? (!isSameSubject ? 0 : wasAtEnd ? Infinity : step));
    await this.setUp();
    Object.assign(this.root.dataset, { testid: this.preview ? "preview" : "player", steps: this.timeline.steps, loads: (this.loads += 1) });
    if (!this.preview || packed !== this.packed) return;
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) this.seek(8);
    else this.play();
  }

  /** @param {boolean} isDark */
  setDark(isDark) {
    if (isDark === this.isDark) return;
    this.isDark = isDark;
    if (this.scene) this.setUp();
  }

  async setUp() {
    const { scene, projector } = this;
    const palette = (this.palette = scene.palettes[this.isDark ? "dark" : "light"]);
    for (const [tone, colour] of Object.entries(palette)) projector.root.style.setProperty(`--mn-${tone}`, colour);
    projector.root.style.colorScheme = this.isDark ? "dark" : "light";
    projector.fit();
    const problem = projector.isOn && document.querySelector(".mn-problem, .st-key-understood");
    projector.heading.replaceChildren(...(problem ? problem.cloneNode(true).childNodes : []));
    this.root.dataset.kind = scene.kind;
    this.gallery.setPanels(scene.panels, {
      palette,
      touch: matchMedia("(pointer: coarse)").matches,
      preview: this.preview,
      font: getComputedStyle(this.root).fontFamily,
      picks: Boolean(this.onPick),
      runners: scene.runners?.map((runner) => runner.name) ?? [],
      zoom: projector.zoom,
      weight: projector.isOn ? PROJECTED_WEIGHT : 1,
    });
    (scene.kind === "race" ? this.standings : this.story).setScene(scene, palette);
    this.arrange();
    await this.gallery.setUp();
  }

  // On a wide screen, take all the height that is left in the window, and no more.
  arrange() {
    if (this.preview) return this.show(this.frame);
    this.width = this.root.clientWidth;
    this.root.classList.toggle("mn-wide", this.width >= WIDE);
    let top = this.root.getBoundingClientRect().top;
    for (let parent = this.root.parentElement; parent; parent = parent.parentElement) top += parent.scrollTop;
    this.root.style.setProperty("--mn-room", `${window.innerHeight - top - 8}px`);
    if (this.scene.kind !== "race") this.story.reserveRoom(this.quiz.isOn);
    this.show(this.frame);
  }

  get step() {
    return this.timeline?.stepAt(this.frame) ?? 0;
  }

  get isAtEnd() {
    return this.frame === this.timeline?.lastFrame;
  }

  get byLine() {
    return this.controls.byLine.checked && !this.quiz.isOn;
  }

  /** @param {number} frame */
  show(frame) {
    this.frame = Math.max(0, Math.min(frame, this.timeline.lastFrame));
    const [step, phase] = [this.step, this.timeline.phaseAt(this.frame)];
    this.gallery.draw(this.frame, this.quiz);
    Object.assign(this.root.dataset, { step, phase });
    if (this.preview) return;
    if (this.scene.kind === "race") this.standings.show(step);
    else this.story.show(step, phase, { isLast: this.isAtEnd, byLine: this.byLine, isPlaying: this.isPlaying });
    if (this.quiz.isOn) this.story.caption.replaceChildren(...this.quiz.paragraphs());
    this.controls.show(step, { isQuiz: this.quiz.isOn, isPresenting: this.projector.isOn });
    this.onShow?.(step);
  }

  /** @type {(count: number, lastStep?: number) => void} */
  advance(count, lastStep = Infinity) {
    this.show(Math.min(this.byLine ? this.frame + count : this.timeline.endOf(this.step + count), this.timeline.endOf(lastStep)));
  }

  /** @param {number} count */
  nudge(count) {
    if (this.quiz.isOn && count > 0) return this.quiz.proceed();
    this.quiz.stop();
    this.pause();
    this.advance(count);
  }

  /** @param {number} step */
  seek(step) {
    this.pause();
    const frame = this.timeline.endOf(step);
    this.quiz.isOn ? this.quiz.ask(this.timeline.stepAt(frame)) : this.show(frame);
  }

  changeGrain() {
    this.show(this.byLine ? this.timeline.firstFrames[this.step] : this.timeline.endOf(this.step));
  }

  toggle() {
    this.isPlaying ? this.pause() : this.play();
  }

  // `stop`, which a lesson sets, ends the playing once on the way.
  play() {
    this.quiz.stop();
    if (this.isAtEnd) this.show(this.byLine ? 0 : this.timeline.endOf(0));
    const lastStep = this.frame < this.timeline.endOf(this.stop) ? this.stop : Infinity;
    this.setPlaying(true);
    let [then, due] = [performance.now(), 0.7]; // most of the first wait is over, so that Play answers at once
    const tick = (/** @type {number} */ now) => {
      due += (this.controls.rate(this.step) * Math.min(Math.max(now - then, 0), 250)) / 1000;
      then = now;
      if (due >= 1) this.advance(Math.floor(due), lastStep);
      due %= 1;
      if (this.frame >= this.timeline.endOf(lastStep)) this.finish();
      else if (this.isPlaying) this.request = requestAnimationFrame(tick);
    };
    this.request = requestAnimationFrame(tick);
  }

  finish() {
    this.pause();
    if (this.preview) this.rest = setTimeout(() => this.play(), PREVIEW_REST);
  }

  pause() {
    cancelAnimationFrame(this.request);
    clearTimeout(this.rest);
    this.setPlaying(false);
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    this.isPlaying = isPlaying;
    this.controls.showPlaying(isPlaying);
  }

  /** @type {OnClick} */
  click(slot, point, picked) {
    if (this.quiz.isOn) return slot.panel === this.quiz.panel && this.quiz.proceed(point);
    if (picked.length && this.onPick) this.onPick(picked);
  }

  focus() {
    this.root.focus({ preventScroll: true });
  }

  /** @param {string} format */
  save(format) {
    return saveSnapshot(this.gallery, (this.scene.kind === "race" ? this.standings : this.story).text, this.palette, format);
  }

  destroy() {
    this.pause();
    this.packed = null;
    this.scene = null;
    window.removeEventListener("resize", this.resized);
    this.widths.disconnect();
    this.gallery.destroy();
    this.projector.root.remove();
  }
}
