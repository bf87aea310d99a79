// Presenting: the whole screen, with everything enlarged alike, as if the projector were a small laptop.

import { element } from "../dom.js";

export class Projector {
  // `least` is the width and height, in pixels before enlarging, that the content needs.
  /** @param {() => void} onChange @param {number[]} least */
  constructor(onChange, least) {
    this.heading = element("header", { class: "mn-heading" });
    this.screen = element("div", { class: "mn-screen" }, this.heading);
    this.root = element("div", { class: "mn-frame" }, this.screen);
    this.root.onfullscreenchange = () => document.fullscreenElement !== this.root && this.set(false);
    this.onChange = onChange;
    this.least = least;
    this.isOn = false;
    this.zoom = 1;
  }

  // Where the browser refuses the whole screen, as in a notebook's frame, the window is filled instead.
  /** @param {boolean} isOn */
  set(isOn) {
    if (isOn === this.isOn) return;
    this.isOn = isOn;
    this.root.classList.toggle("mn-presenting", isOn);
    this.root.classList.remove("mn-blank");
    if (isOn) this.root.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
    this.fit();
    this.onChange();
  }

  fit() {
    const [width, height] = this.least;
    this.zoom = this.isOn ? Math.max(1, Math.min(window.innerWidth / width, window.innerHeight / height)) : 1;
    this.root.style.setProperty("--mn-zoom", `${this.zoom}`);
  }

  toggleBlank() {
    this.root.classList.toggle("mn-blank");
  }
}
