// The buttons, the scrubber and the choice of speed. They only report; the player decides.

import { element, icon } from "../dom.js";
import { DownloadDialog } from "../export/dialog.js";
import { SPEEDS, usualRate } from "../scene/pace.js";

const ICONS = {
  play: "M8 5v14l11-7z",
  pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  previous: "M7 6h2v12H7zM18 6v12l-8-6z",
  next: "M15 6h2v12h-2zM6 6v12l8-6z",
  quiz: "M11 2h2v4h-2zM11 18h2v4h-2zM2 11h4v2H2zM18 11h4v2h-4zM12 8a4 4 0 1 0 0 8a4 4 0 0 0 0-8z",
  present: "M3 4h18v13h-8v2h3v2H8v-2h3v-2H3zM5 6v9h14V6z",
  share: "M14 4l8 7l-8 7v-4c-5 0-8 1.5-11 5c1-6 4-10 11-11z",
  save: "M11 4h2v7h4l-5 6l-5-6h4zM5 18h14v2H5z",
};

export class Controls {
  /** @type {DownloadDialog | null} */
  download = null;

  /** @param {Player} player @param {PlayerOptions["onShare"]} onShare */
  constructor(player, onShare) {
    /** @type {(name: string, outline: string, onclick: () => void) => HTMLElement} */
    const button = (name, outline, onclick) => element("button", { class: "mn-icon", "aria-label": name, title: name, onclick }, icon(outline));
    /** @type {(name: string, outline: string, title: string, onclick: () => void) => HTMLElement} */
    const tool = (name, outline, title, onclick) => element("button", { title, onclick, "aria-label": name }, icon(outline), element("span", {}, name));
    this.play = button("Play", ICONS.play, () => player.toggle());
    this.play.classList.add("mn-play");
    this.scrubber = element("input", { type: "range", min: 0, "aria-label": "Step", oninput: () => player.seek(this.scrubber.valueAsNumber) });
    this.counter = element("span", { class: "mn-counter" });
    const speeds = SPEEDS.map((speed) => element("option", { value: speed }, `${speed} a second`));
    this.speed = element("select", { "aria-label": "Speed" }, element("option", { value: "auto" }, "Slow, then faster"), ...speeds);
    this.byLine = element("input", { type: "checkbox", onchange: () => player.changeGrain() });
    this.grain = element("label", { title: "Take each step one line of pseudocode at a time" }, this.byLine, "Line by line");
    this.quiz = tool("Your move", ICONS.quiz, "Guess where the method goes next", () => player.quiz[player.quiz.isOn ? "stop" : "start"]());
    this.present = tool("Present", ICONS.present, "Full screen, for a projector", () => player.projector.set(!player.projector.isOn));
    const download = () => (this.download ??= new DownloadDialog(player)).open();
    const save = element("button", { "aria-label": "Download", title: "Download a figure, a clip or slides", onclick: download }, icon(ICONS.save));
    const share = onShare ? [tool("Share", ICONS.share, "A link, a QR code and files", () => onShare(player.step))] : [];
    const steps = [button("Previous step", ICONS.previous, () => player.nudge(-1)), button("Next step", ICONS.next, () => player.nudge(1))];
    this.transport = [this.play, ...steps, this.scrubber, this.counter, this.grain, this.speed];
    const files = element("span", { class: "mn-files" }, ...share, save);
    this.root = element("div", { class: "mn-controls" }, ...this.transport, element("span", { class: "mn-tools" }, this.quiz, this.present, files));
  }

  /** @param {number} step */
  rate(step) {
    return this.speed.value === "auto" ? usualRate(step) : Number(this.speed.value);
  }

  /** @type {(scene: Scene, steps: number) => void} */
  setScene(scene, steps) {
    this.steps = steps;
    this.last = Math.max(0, steps - 1);
    this.clock = scene.clock;
    for (const part of this.transport) part.hidden = scene.kind === "still";
    this.grain.hidden = scene.kind !== "run";
    this.quiz.hidden = !scene.moves;
    this.counter.title = scene.kind === "run" ? "Steps are numbered from 0" : "";
    this.scrubber.max = `${this.last}`;
    this.counter.style.minWidth = `${this.reading(this.last).length - 2}ch`;
  }

  /** @param {number} step */
  reading(step) {
    if (!this.steps) return "No steps";
    if (!this.clock || this.clock.title === "step") return `Step ${step} of 0–${this.last}`;
    return `${this.clock.readings[step]} of ${this.clock.readings[this.last]} calls`;
  }

  /** @type {(step: number, state: { isQuiz: boolean, isPresenting: boolean }) => void} */
  show(step, { isQuiz, isPresenting }) {
    this.scrubber.valueAsNumber = step;
    this.counter.textContent = this.reading(step);
    this.quiz.setAttribute("aria-pressed", `${isQuiz}`);
    this.present.setAttribute("aria-pressed", `${isPresenting}`);
  }

  /** @param {boolean} isPlaying */
  showPlaying(isPlaying) {
    const name = isPlaying ? "Pause" : "Play";
    this.play.setAttribute("aria-label", name);
    this.play.title = `${name} (Space)`;
    this.play.querySelector("path").setAttribute("d", isPlaying ? ICONS.pause : ICONS.play);
  }
}
