// Sliders for constants and options. Each is even between its stops, so stops in a steady ratio make a log scale.

import { element } from "../dom.js";
import { shortNumber } from "../format.js";

const NOTCHES = 200;
const DETENT = 2; // notches on each side of the stop that stands for an option's default

// The value at a place from 0 to 1, with no more digits than a notch can tell apart.
/** @type {(knob: Knob, place: number) => number} */
export function valueAt({ stops, whole }, place) {
  const along = place * (stops.length - 1);
  const k = Math.min(Math.floor(along), stops.length - 2);
  const notch = (Math.abs(stops[k + 1] - stops[k]) * (stops.length - 1)) / NOTCHES;
  const unit = whole ? 1 : 10 ** Math.floor(Math.log10(notch || 1));
  const rounded = Number((Math.round((stops[k] + (along - k) * (stops[k + 1] - stops[k])) / unit) * unit).toPrecision(12));
  return Math.min(Math.max(rounded, stops[0]), stops.at(-1));
}

/** @type {(knob: Knob, value: number) => number} */
export function placeOf({ stops }, value) {
  const k = Math.max(0, stops.findLastIndex((stop, index) => stop <= value && index < stops.length - 1));
  return Math.min(Math.max((k + ((value - stops[k]) / (stops[k + 1] - stops[k]) || 0)) / (stops.length - 1), 0), 1);
}

export class Knobs {
  /** @type {Map<string, { knob: Knob, root: HTMLElement, slider: HTMLInputElement, reading: HTMLElement }>} */
  rows = new Map();

  /** @param {Live} live */
  constructor(live) {
    this.live = live;
    this.root = element("div", { class: "mn-knobs" });
  }

  // A slider keeps its element, and so the focus. It keeps its stops while they hold its value, or it would rescale under the hand.
  /** @param {Knob[]} knobs */
  fill(knobs) {
    const old = this.rows;
    this.rows = new Map();
    for (const knob of knobs) {
      const key = JSON.stringify([knob.table, knob.name, knob.label]);
      const row = old.get(key) ?? this.row(knob);
      const isOurs = knob.value !== null && knob.value === row.knob.value;
      row.knob = isOurs && knob.usual === null ? { ...knob, stops: row.knob.stops } : knob;
      row.slider.valueAsNumber = NOTCHES * placeOf(row.knob, knob.value ?? knob.usual ?? knob.stops[knob.stops.length >> 1]);
      showValue(row);
      this.rows.set(key, row);
    }
    if (`${[...old.keys()]}` !== `${[...this.rows.keys()]}`) this.root.replaceChildren(...[...this.rows.values()].map(({ root }) => root));
  }

  /** @param {Knob} knob */
  row(knob) {
    const { live } = this;
    const slider = element("input", { type: "range", min: 0, max: NOTCHES, "aria-label": `Drag ${knob.label}` });
    const reading = element("output");
    const row = { knob, slider, reading, root: element("div", { class: "mn-knob", title: knob.label }, element("span", {}, knob.label), slider, reading) };
    let isPressed = false;
    slider.onpointerdown = () => (isPressed = true);
    slider.onpointerup = slider.onpointercancel = slider.onblur = () => ((isPressed = false), live.wish?.set && live.release());
    slider.onchange = () => isPressed || live.releaseSoon();
    slider.addEventListener("keydown", (event) => /^(Arrow|Home|End)/.test(event.key) && event.stopPropagation());
    slider.oninput = () => {
      const { usual } = row.knob;
      const isUsual = usual !== null && Math.abs(slider.valueAsNumber - NOTCHES * placeOf(row.knob, usual)) <= (isPressed ? DETENT : 0.5);
      row.knob = { ...row.knob, value: isUsual ? null : valueAt(row.knob, slider.valueAsNumber / NOTCHES) };
      showValue(row);
      live.turnKnob(row.knob, row.knob.value);
    };
    return row;
  }
}

/** @param {{ knob: Knob, slider: HTMLInputElement, reading: HTMLElement }} row */
function showValue({ knob: { value, usual, unset }, slider, reading }) {
  reading.textContent = (value ?? usual) === null ? unset : shortNumber(value ?? usual, value === null ? 3 : 5);
  slider.setAttribute("aria-valuetext", reading.textContent);
}
