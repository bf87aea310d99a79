// A lesson: slides beside the player. One button, or a clicker's one key, plays to the stop, answers, and turns the slide.

import { pressKey } from "../controls/keys.js";
import { element } from "../dom.js";
import { Player } from "../player.js";
import { unpack } from "../scene/packing.js";
import { numberField } from "./fields.js";
import { readNumbers, writtenNumbers } from "./numbers.js";
import { Prose, formula } from "./prose.js";
import { Sheet } from "./sheet.js";

const YOUR_MOVE = "your move";
const ROLES_WITH_KEYS = ["dialog", "listbox", "menu", "radiogroup", "slider", "tablist", "grid"];
const TAKES_KEYS = `.mn-frame, input, textarea, select, [contenteditable], ${ROLES_WITH_KEYS.map((role) => `[role=${role}]`)}`;

export class Lesson {
  /** @param {HTMLElement} host @param {{ onShow?: (slide: number) => void }} options */
  constructor(host, { onShow } = {}) {
    this.onShow = onShow;
    this.index = 0;
    const [onward, back] = [() => this.proceed(), () => this.turnTo(this.index - 1)];
    // Some clickers send arrows. Left and right go a step at a time through a slide's run, and then do as the page keys.
    const keys = {
      PageDown: onward,
      PageUp: back,
      ArrowDown: onward,
      ArrowUp: back,
      ArrowRight: () => (this.stage === "watching" ? this.player.nudge(1) : onward()),
      ArrowLeft: () => (this.player.step > this.firstStep ? this.player.nudge(-1) : back()),
    };
    /** @type {Player} */
    this.player = new Player(host, { onShow: () => this.follow(), keys, least: [1200, 640] });
    // A clicker has no way to give the player the focus, so its keys are taken wherever they would do nothing else.
    this.hearClicker = (/** @type {KeyboardEvent} */ event) => {
      const target = /** @type {Element} */ (event.target);
      if (this.slide && event.key in keys && !event.defaultPrevented && !target.closest(TAKES_KEYS)) pressKey(this.player, event);
    };
    document.addEventListener("keydown", this.hearClicker);
    this.words = element("div", { class: "mn-words" });
    this.question = element("div", { class: "mn-question", "aria-live": "polite" });
    this.back = element("button", { onclick: () => this.turnTo(this.index - 1) }, "Back");
    this.onward = element("button", { class: "mn-onward", onclick: () => this.proceed() });
    this.place = element("select", { "aria-label": "Slide", onchange: () => this.turnTo(this.place.selectedIndex).then(() => this.player.focus()) });
    const reading = element("div", { class: "mn-reading" }, this.words, this.question);
    this.root = element("aside", { class: "mn-slide", "data-testid": "slide" }, this.place, reading, element("nav", {}, this.back, this.onward));
    const { screen } = this.player.projector;
    screen.classList.add("mn-lesson");
    screen.prepend(this.root);
  }

  /** @type {(packed: string, firstSlide?: number | null) => Promise<void>} */
  async load(packed, firstSlide = null) {
    if (packed === this.packed) return;
    /** @type {string} */
    this.packed = packed;
    /** @type {PackedLesson} */
    const lesson = await unpack(packed);
    if (packed !== this.packed) return;
    this.lesson = lesson;
    this.prose = new Prose(lesson.words);
    this.problems = new Map(lesson.problems);
    this.sheet?.root.remove();
    /** @type {Sheet | null} */
    this.sheet = lesson.homework ? new Sheet(lesson, () => this.begin(this.index)) : null;
    if (this.sheet) this.root.prepend(this.sheet.root);
    await this.begin(firstSlide ?? this.index);
  }

  get slides() {
    return this.lesson.variants[this.sheet?.variant ?? 0];
  }

  /** @param {number} index */
  async begin(index) {
    const { slides } = this;
    this.place.replaceChildren(...slides.map(({ title }, index) => element("option", {}, `${index + 1} of ${slides.length}. ${this.prose.plain(title)}`)));
    await this.turnTo(Math.min(index, slides.length - 1));
  }

  // A slide on the same run as the one before takes up where that stopped.
  /** @param {number} index */
  async turnTo(index) {
    const [{ slides }, { scenes }] = [this, this.lesson];
    if (!slides[index]) return;
    const [slide, before] = [slides[index], slides[index - 1]];
    const carriesOn = before?.scene === slide.scene && (before.step ?? Infinity) <= (slide.step ?? Infinity);
    this.index = index;
    this.slide = slide;
    this.stage = "loading";
    this.hasPeeked = false;
    const { prose } = this;
    this.words.replaceChildren(element("h2", {}, ...prose.line(slide.title)), element("div", { class: "mn-formulas" }, ...slide.problem.map((latex) => formula({ latex, svg: this.problems.get(latex) }))), ...prose.paragraphs(slide.text));
    this.question.replaceChildren();
    Object.assign(this.place, { selectedIndex: index });
    this.back.disabled = index === 0;
    this.player.stop = slide.step ?? Infinity;
    const isSet = this.sheet && slide.question && slide.question !== YOUR_MOVE; // homework asks at once
    await this.player.load(scenes[slide.scene], isSet ? this.player.stop : carriesOn ? before.step ?? Infinity : 0);
    if (this.slide !== slide) return;
    this.stage = "watching";
    /** @type {number} */
    this.firstStep = isSet ? 0 : this.player.step;
    this.root.dataset.slide = `${index}`;
    this.follow();
    this.onShow?.(index);
  }

  get stop() {
    return Math.min(this.slide.step ?? Infinity, this.player.timeline.steps - 1);
  }

  // The stages of a slide are watching, asking and done.
  follow() {
    const { player, slide } = this;
    if (!slide || this.stage === "loading") return;
    if (this.stage === "watching" && player.frame >= player.timeline.endOf(this.stop)) this.ask(slide.question);
    if (this.stage === "asking" && slide.question === YOUR_MOVE && player.quiz.state !== "asking") this.stage = "done";
    const isLast = this.index === this.slides.length - 1;
    const playing = slide.step === null ? "Play to the end" : `Play to step ${this.stop}`;
    this.onward.textContent = { watching: playing, asking: "Show the answer", done: isLast ? "The end" : "Next slide" }[this.stage];
    this.onward.disabled = isLast && this.stage === "done";
    this.root.dataset.stage = this.stage;
    this.holdBack();
  }

  // The caption and the chart explain the very step that is asked about, so they wait for the answer.
  holdBack() {
    const { player } = this;
    const isOpen = this.stage === "asking" && !player.quiz.isOn && !this.hasPeeked;
    if (!player.root.classList.toggle("mn-held-back", isOpen && player.scene.kind === "run" && player.step === this.stop)) return;
    const peek = () => ((this.hasPeeked = true), player.show(player.frame), player.focus());
    player.story.caption.replaceChildren(element("p", { class: "mn-quiz" }, element("span", {}, "The explanation waits for your answer."), element("button", { onclick: peek }, "Show it")));
  }

  /** @param {Slide["question"]} question */
  ask(question) {
    this.stage = "loading"; // starting a quiz redraws, which must not lead back here
    if (question === YOUR_MOVE && this.player.scene.moves) this.player.quiz.start();
    this.stage = question === YOUR_MOVE || (question && !this.sheet) ? "asking" : "done";
    if (!question || question === YOUR_MOVE) return;
    this.choices = (question.choices ?? []).map((text, index) => element("button", { onclick: () => this.answer(index + 1) }, ...this.prose.line(text)));
    const fields = this.sheet?.fields(this.index, question, this.prose) ?? (question.expects ? this.guessing(question) : this.choices);
    this.question.replaceChildren(element("p", { class: "mn-ask" }, ...this.prose.line(question.ask)), ...fields);
    if (!this.sheet) this.showLatest();
  }

  /** @param {Question} question */
  guessing(question) {
    const [field, reading] = numberField(question, "", () => {});
    const check = () => readNumbers(field.value, question.expects) && this.answer(readNumbers(field.value, question.expects));
    field.onkeydown = ({ key }) => key === "Enter" && check();
    return [field, reading, element("button", { onclick: check }, "Check")];
  }

  /** @param {number | number[] | null} given a choice, or numbers */
  answer(given = null) {
    const { answer, choices, why } = /** @type {Question} */ (this.slide.question);
    const { key } = this.slide;
    for (const field of this.question.querySelectorAll("button, input")) field.toggleAttribute("disabled", true);
    this.choices.forEach((button, index) => (button.dataset.mark = index + 1 === answer ? "right" : index + 1 === given ? "wrong" : ""));
    const isNear = (/** @type {number[]} */ right) => Array.isArray(given) && given.length === right.length && given.every((number, i) => Math.abs(number - right[i]) <= key.within * (1 + 1e-9));
    const isTied = key?.others.length > 0;
    const solution = key ? [`${isTied ? "A tie or a kink allows several answers. One" : "The answer"} is ${writtenNumbers(key.numbers, 6)}. `] : answer ? ["The answer is “", ...this.prose.line(choices[answer - 1]), "”. "] : [];
    const isRight = key ? [key.numbers, ...key.others].some(isNear) : given === answer;
    const verdict = given === null ? solution : isRight ? ["Right. "] : [isTied ? "That is none of the usual answers. " : "Not quite. ", ...solution];
    this.question.append(element("p", { class: "mn-why" }, element("strong", {}, ...verdict), ...this.prose.line(why)));
    this.stage = "done";
    this.player.show(this.player.frame);
    this.showLatest();
    this.player.focus();
  }

  showLatest() {
    this.question.parentElement.scrollTop = this.question.parentElement.scrollHeight;
  }

  proceed() {
    const { player } = this;
    if (this.stage === "watching") player.isPlaying ? player.seek(this.stop) : player.play();
    else if (this.stage === "asking") this.slide.question === YOUR_MOVE ? player.quiz.proceed() : this.answer();
    else if (this.stage === "done") this.turnTo(this.index + 1);
  }

  resized() {
    this.player.resized();
  }

  /** @param {boolean} isDark */
  setDark(isDark) {
    this.player.setDark(isDark);
  }

  destroy() {
    this.packed = this.slide = null; // a slide that is on its way must not arrive
    document.removeEventListener("keydown", this.hearClicker);
    this.player.destroy();
  }
}
