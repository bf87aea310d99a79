// The moments of a clip. Time is counted here, not read from a clock, so a slow machine makes the same clip.

import { ACTING, FAST, PHASE, usualRate } from "../scene/pace.js";

export const TICK = 40; // milliseconds: 25 frames a second
const FIRST_REST = 1000;
const LAST_REST = 2400;

export class Film {
  // `speed` is in steps a second; without it, the first steps are slow.
  /** @param {Timeline} timeline @param {number} first @param {number} last @param {number?} speed */
  constructor(timeline, first, last, speed) {
    this.timeline = timeline;
    this.first = first;
    this.rateAt = (/** @type {number} */ step) => speed ?? usualRate(step - first);
    /** When each step begins. */
    this.starts = [0];
    for (let step = first; step < last; step += 1) this.starts.push(this.starts.at(-1) + (step === first ? FIRST_REST : 1000 / this.rateAt(step)));
    this.milliseconds = TICK * Math.ceil((this.starts.at(-1) + this.actingTime(last) + LAST_REST) / TICK);
  }

  /** @param {number} step */
  actingTime(step) {
    const [rate, phases] = [this.rateAt(step), this.timeline.endOf(step) - this.timeline.endOf(step - 1)];
    return step === this.first || rate > FAST ? 0 : Math.min(ACTING / rate, PHASE * phases);
  }

  /** @param {number} time */
  at(time) {
    const { timeline, starts } = this;
    const index = starts.findLastIndex((start) => start <= time);
    const step = this.first + index;
    const [from, to, share] = [timeline.endOf(step - 1), timeline.endOf(step), (time - starts[index]) / this.actingTime(step)];
    const isFast = index > 0 && index < starts.length - 1 && this.rateAt(step) > FAST;
    const place = from + share * (to - from);
    return share < 1 ? { step, frame: Math.floor(place) + 1, passed: place % 1, isFast } : { step, frame: to, passed: 1, isFast };
  }
}
