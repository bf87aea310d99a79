// The player: it holds a scene and a moment in it, and keeps pictures, words and controls in step.

import { prefersStillness } from "./browser.js";
import { Controls } from "./controls/controls.js";
import { pressKey } from "./controls/keys.js";
import { Projector } from "./controls/projector.js";
import { element } from "./dom.js";
import { Live } from "./live/live.js";
import { Gallery } from "./panels/gallery.js";
import { ACTING, FAST, PHASE } from "./scene/pace.js";
import { unpack } from "./scene/packing.js";
import { timelineOf } from "./scene/timeline.js";
import { Quiz } from "./teaching/quiz.js";
import { Standings } from "./words/standings.js";
import { Story } from "./words/story.js";

const WIDE = 860; // pixels; narrower than this, the words go below the pictures
const WIDE_RACE = 680; // a race has only its chart beside them
const NARROW = 540; // and narrower than this, everything is stacked
const PREVIEW_REST = 2500; // milliseconds at the end, before a preview begins again
const PROJECTED_WEIGHT = 1.35; // lines and symbols, beyond the enlargement of everything
const LONGEST_STEP = 1500;
const HASTY = 120; // milliseconds between two presses: a key that is held down is fast play too

export class Player {
  frame = 0;
  loads = 0;
  nudgedAt = -Infinity;
  font = "";
  stop = Infinity; // a lesson sets this step, which ends the playing once on the way
  isPlaying = false;
  isDark = false;
  /** @type {string | null} */
  packed = null;
  /** @type {Scene | null} */
  scene = null;

  // `onPick` hears of clicks, as [index of the unknown, value] pairs, and `onDrag` of each finished drag.
  // A `preview` shows one picture, playing by itself.
  /** @param {HTMLElement} host @param {PlayerOptions} options */
  constructor(host, { onPick, onDrag, onShare, onShow, keys = {}, preview = false, least = [1110, 620] } = {}) {
    this.onPick = onPick;
    this.onDrag = onDrag;
    this.onShow = onShow;
    this.ownKeys = keys;
    this.preview = preview;
    this.gallery = new Gallery({ onClick: (...click) => this.click(...click), onDraw: (...state) => this.drawn(...state), onEnlarge: () => this.arrange() }, preview);
    this.story = new Story();
    this.standings = new Standings();
    this.quiz = new Quiz(this);
    this.controls = new Controls(this, onShare);
    this.live = onDrag ? new Live(this) : null;
    this.projector = new Projector(() => (this.setUp(), this.focus()), least);
    const attributes = preview ? { "aria-hidden": "true" } : { tabindex: 0, role: "group", "aria-label": "Run, step by step" };
    this.root = element("div", { class: preview ? "mn-player mn-preview" : "mn-player", ...attributes }, this.gallery.root);
    if (!preview) {
      const side = element("div", { class: "mn-side" }, this.story.code, this.story.caption, this.gallery.chartArea);
      this.root.append(this.controls.root, this.standings.root, side);
    }
    this.projector.screen.append(this.root);
    this.projector.root.onkeydown = (event) => pressKey(this, event);
    // After a click the keys should drive the run, not press the same button again.
    this.projector.root.onclick = ({ detail, target }) => detail && !(/** @type {Element} */ (target).closest("select, .mn-handle")) && this.focus();
    host.append(this.projector.root);
    this.resized = () => this.scene && (this.projector.isOn ? this.setUp() : this.arrange());
    window.addEventListener("resize", this.resized);
    this.widths = new ResizeObserver(() => this.root.clientWidth !== this.width && requestAnimationFrame(this.resized));
    this.widths.observe(this.root);
  }

  // A scene from the page, and what the page lets the user drag in it. In the middle of a drag it is already out of date.
  /** @type {(packed: string, firstStep?: number | null, offer?: Offer | null) => Promise<unknown>} */
  async load(packed, firstStep = null, offer = null) {
    if (this.live?.wish) return;
    this.live?.setOffer(offer);
    if (packed === this.packed) return this.revisit(firstStep);
    if (!(await this.replace(packed, firstStep)) || !this.preview) return;
    if (prefersStillness()) this.seek(8);
    else this.play();
  }

  // The same scene, perhaps at another step. It may still be on its way.
  /** @type {(step: number | null) => Promise<void>} */
  async revisit(step) {
    const { packed } = this;
    await this.unpacking;
    if (packed !== this.packed) return;
    if (step === null) return void this.resized();
    this.quiz.stop();
    this.seek(step);
  }

  // Returns whether the scene was drawn, and not overtaken by a newer one.
  /** @type {(packed: string, firstStep?: number | null) => Promise<boolean>} */
  async replace(packed, firstStep = null) {
    this.packed = packed;
    /** @type {Promise<Scene>} */
    this.unpacking = unpack(packed);
    const scene = await this.unpacking;
    if (packed !== this.packed) return false;
    const [before, wasAtEnd, step] = [this.scene, this.showsWholeRun || (this.frame > 0 && this.isAtEnd), this.step];
    // With only a setting changed, staying at the same step shows what the setting does.
    const isSameSubject = JSON.stringify(before?.subject) === JSON.stringify(scene.subject);
    if (!isSameSubject) for (const { camera } of this.gallery.slots) if (camera) camera.restsAt = null;
    this.pause();
    this.quiz.state = "off";
    this.scene = scene;
    this.timeline = timelineOf(scene);
    this.controls.setScene(scene, this.timeline.steps);
    this.frame = this.timeline.endOf(firstStep ?? (!isSameSubject ? scene.opening : wasAtEnd ? Infinity : step));
    for (const { camera } of this.gallery.slots) if (camera && camera.restsAt !== null) camera.restsAt = this.step;
    this.setUp();
    Object.assign(this.root.dataset, { testid: this.preview ? "preview" : "player", steps: this.timeline.steps, loads: (this.loads += 1) });
    return true;
  }

  // While the start or a slider is dragged, the view stands still. From the first or the opening step, a drag shows the whole run.
  /** @type {(isHeld: boolean, needsWholeView?: boolean) => void} */
  hold(isHeld, needsWholeView = false) {
    this.quiz.stop();
    this.pause();
    if (isHeld) this.showsWholeRun = [0, this.scene.opening].includes(this.step) || this.isAtEnd;
    for (const slot of this.gallery.slots) if (slot.name !== "chart") slot.picture?.hold(isHeld, needsWholeView);
    if (!isHeld) this.setUp();
  }

  /** @param {boolean} isDark */
  setDark(isDark) {
    if (isDark === this.isDark) return;
    this.isDark = isDark;
    if (this.scene) this.setUp();
  }

  setUp() {
    const { scene, projector } = this;
    const palette = (this.palette = scene.palettes[this.isDark ? "dark" : "light"]);
    for (const [tone, colour] of Object.entries(palette)) projector.root.style.setProperty(`--mn-${tone}`, colour);
    projector.root.style.colorScheme = this.isDark ? "dark" : "light";
    projector.fit();
    const problem = projector.isOn && document.querySelector(".mn-problem, .st-key-understood");
    if (!this.live?.wish) projector.heading.replaceChildren(...(problem ? problem.cloneNode(true).childNodes : []));
    this.root.dataset.kind = scene.kind;
    this.font ||= getComputedStyle(this.root).fontFamily;
    this.gallery.setPanels(scene.panels, {
      palette,
      timeline: this.timeline,
      touch: matchMedia("(pointer: coarse)").matches,
      preview: this.preview,
      font: this.font,
      picks: Boolean(this.onPick),
      runners: scene.runners?.map((runner) => runner.name) ?? [],
      zoom: projector.zoom,
      weight: projector.isOn ? PROJECTED_WEIGHT : 1,
    });
    this.words.setScene(scene, palette);
    this.arrange();
  }

  get words() {
    return this.scene.kind === "race" ? this.standings : this.story;
  }

  // Takes all the height that is left in the window, and no more unless the pictures would be too small.
  arrange() {
    const { root } = this;
    if (!this.preview && !this.live?.wish) {
      /** @type {number} */
      this.width = root.clientWidth;
      const isWide = this.width >= (this.scene.kind === "race" ? WIDE_RACE : WIDE) && !this.gallery.enlarged;
      root.dataset.layout = isWide ? "wide" : this.width >= NARROW ? "medium" : "narrow";
      root.classList.toggle("mn-one-picture", Boolean(this.gallery.enlarged));
      let top = root.getBoundingClientRect().top;
      for (let parent = root.parentElement; parent; parent = parent.parentElement) top += parent.scrollTop;
      const room = this.projector.isOn ? (window.innerHeight - top) / this.projector.zoom : window.innerHeight - top;
      this.projector.root.style.setProperty("--mn-room", `${room - 4}px`);
      root.style.setProperty("--mn-words", `${this.controls.root.offsetHeight + this.words.reserveRoom(isWide, this.quiz.isOn) + 8}px`);
      this.gallery.arrangeLanes();
    }
    for (const slot of this.gallery.slotsOnShow) slot.setUp();
    // A mere change of size does not cut short a step that is being acted out.
    if (this.gallery.cue?.scene !== this.scene || this.gallery.cue.frame !== this.frame) return this.show(this.frame);
    this.showWords();
    this.gallery.draw();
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

  // The step and its words change at once. With `milliseconds`, the pictures take so long to act it out.
  /** @type {(frame: number, milliseconds?: number) => void} */
  show(frame, milliseconds = 0) {
    const from = this.frame;
    this.frame = Math.max(0, Math.min(frame, this.timeline.lastFrame));
    if (this.frame !== from) this.showsWholeRun = false;
    const acting = milliseconds && this.frame > from ? { from, milliseconds: Math.min(milliseconds, PHASE * (this.frame - from)) } : null;
    this.showWords();
    this.gallery.show({ scene: this.scene, frame: this.frame, step: this.step, quiz: this.quiz, acting, isFast: this.isPlaying && this.isFast });
  }

  showWords() {
    const [step, phase] = [this.step, this.timeline.phaseAt(this.frame)];
    Object.assign(this.root.dataset, { step, phase });
    if (this.preview) return;
    if (this.scene.kind === "race") this.standings.show(step);
    else this.story.show(step, phase, { isLast: this.isAtEnd, byLine: this.byLine, isPlaying: this.isPlaying });
    if (this.quiz.isOn) this.story.caption.replaceChildren(...this.quiz.paragraphs());
    this.controls.show(step, { isQuiz: this.quiz.isOn, isPresenting: this.projector.isOn });
    this.onShow?.(step);
    this.quiz.noteShown();
  }

  /** @type {(acted: number | null, isMoving: boolean) => void} */
  drawn(acted, isMoving) {
    this.root.toggleAttribute("data-moving", isMoving);
    if (this.scene.kind === "run" && !this.preview) this.story.act(acted === null ? null : this.timeline.phaseAt(acted));
    this.live?.placeHandles();
  }

  get isFast() {
    return this.controls.rate(this.step) > FAST;
  }

  /** @type {(count: number, lastStep?: number, milliseconds?: number) => void} */
  advance(count, lastStep = Infinity, milliseconds = LONGEST_STEP) {
    const frame = Math.min(this.byLine ? this.frame + count : this.timeline.endOf(this.step + count), this.timeline.endOf(lastStep));
    this.show(frame, count === 1 ? milliseconds : 0);
  }

  /** @param {number} count */
  nudge(count) {
    if (this.quiz.isOn && count > 0) return this.quiz.proceed();
    this.quiz.stop();
    this.pause();
    const isHasty = performance.now() - this.nudgedAt < HASTY;
    this.nudgedAt = performance.now();
    this.advance(count, Infinity, isHasty ? 0 : LONGEST_STEP);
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

  play() {
    this.quiz.stop();
    const isReplay = this.isAtEnd;
    if (isReplay) this.show(this.byLine ? 0 : this.timeline.endOf(0));
    const lastStep = this.frame < this.timeline.endOf(this.stop) ? this.stop : Infinity;
    this.setPlaying(true);
    let [then, due] = [performance.now(), isReplay ? 0.5 : 1]; // Play answers at once, unless the first step has yet to be seen
    const tick = (/** @type {number} */ now) => {
      due += (this.controls.rate(this.step) * Math.min(Math.max(now - then, 0), 250)) / 1000;
      then = now;
      if (due >= 1) this.advance(Math.floor(due), lastStep, this.isFast ? 0 : ACTING / this.controls.rate(this.step + 1));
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
    if (!this.gallery.cue?.isFast) return;
    this.gallery.cue.isFast = false;
    this.gallery.drawSoon();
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

  destroy() {
    this.pause();
    this.packed = this.scene = null;
    window.removeEventListener("resize", this.resized);
    this.widths.disconnect();
    this.live?.destroy();
    this.gallery.destroy();
    this.projector.root.remove();
  }
}
