// How fast a run is played, on screen and in a clip.

export const PHASE = 450; // milliseconds in which a phase is acted out, if there is no hurry
export const FAST = 4; // steps a second, beyond which they are not acted out
export const ACTING = 880; // of a step's thousand parts; for the rest it stands still
export const SPEEDS = [0.5, 1, 2, 5, 10, 30, 60, 300];

// In steps a second. The first steps teach the most, and a long run should still end within about twenty seconds.
/** @param {number} step */
export function usualRate(step) {
  return Math.max(0.6, step / 3);
}
