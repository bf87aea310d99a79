// A flat picture's camera. It shows the whole, follows the run, or stays where a hand has put it; and it glides between.

import { shotsOf } from "./shots.js";
import { fitted, isSameWindow, magnified, spanOf, towards } from "./viewport.js";

const GLIDE = 130; // milliseconds in which most of the way is covered

export class Follower {
  /** @type {boolean | null} The user's choice, which outlives a new run. */
  follows = null;
  /** @type {Ranges | null} */
  byHand = null;
  /** @type {Ranges | null} Kept during a drag, though the run under it changes. */
  held = null;
  /** @type {Ranges | null} */
  ranges = null;
  /** @type {number | null} After a drag the whole run stays in view, until the user steps on. */
  restsAt = null;
  movedAt = 0;

  /** @type {(panel: Panel, timeline: Timeline, area: View, whole: Ranges, key: string) => void} */
  setUp(panel, timeline, area, whole, key) {
    const isInPlace = JSON.stringify(area) === JSON.stringify(this.area);
    if (!this.held && key !== this.key) this.byHand = null;
    if (!this.held && (key !== this.key || !isInPlace)) this.ranges = null;
    if (this.byHand && !isInPlace) this.byHand = fitted(this.byHand, area, panel.trueAngles);
    /** @type {string} */
    this.key = key;
    /** @type {View} */
    this.area = area;
    this.panel = panel;
    this.whole = whole;
    this.shots = this.held || panel.slot === "chart" ? [] : shotsOf(panel, timeline, whole);
  }

  get canFollow() {
    return this.shots.some(Boolean);
  }

  get isFollowing() {
    return this.canFollow && !this.byHand && this.restsAt === null && (this.follows ?? this.panel.follow);
  }

  get zoom() {
    return spanOf(this.whole[0]) / spanOf((this.ranges ?? this.whole)[0]);
  }

  /** @param {boolean} follows */
  follow(follows) {
    this.follows = follows;
    this.byHand = this.restsAt = null;
  }

  // Returns whether anything changed. `shift` is in scale units.
  /** @type {(factor: number, about: Point, shift?: Point) => boolean} */
  move(factor, about, shift) {
    if (this.held || (factor <= 1 && this.zoom < 1.001)) return false;
    this.ranges = this.byHand = magnified(this.ranges, this.whole, factor, about, shift);
    if (this.zoom >= 1.001) return true;
    if (this.canFollow) this.follows = false; // or it would dive straight back in
    this.byHand = null;
    return true;
  }

  // Moves on to the time `now`, and returns whether there is further to go. With no time, it goes all the way.
  /** @type {(step: number, now: number | null, isFast?: boolean) => boolean} */
  advance(step, now, isFast = false) {
    if (this.held) this.restsAt = step;
    else if (step !== this.restsAt) this.restsAt = null;
    const shot = this.isFollowing ? this.shots[step] : null;
    const isBrief = isFast && shot && spanOf(shot[1]) > spanOf(this.whole[1]); // a taller view lasts only a step or two
    const goal = this.held ?? this.byHand ?? (isBrief ? null : shot) ?? this.whole;
    const passed = this.movedAt ? Math.max(now - this.movedAt, 0) : 16;
    const next = now === null || !this.ranges ? goal : towards(this.ranges, goal, 1 - Math.exp(-passed / GLIDE));
    this.ranges = isSameWindow(next, goal) ? goal : next;
    this.movedAt = this.ranges === goal ? 0 : now;
    return this.ranges !== goal;
  }
}
