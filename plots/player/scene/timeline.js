// A scene in time. Each phase of each step is a frame; a mark is on show from one frame until another.

export class Timeline {
  /** @param {number[]} phaseCounts */
  constructor(phaseCounts) {
    this.steps = phaseCounts.length;
    this.firstFrames = [0];
    /** @type {number[]} */
    this.stepOfFrame = [];
    phaseCounts.forEach((count, step) => {
      this.firstFrames.push(this.firstFrames[step] + count);
      this.stepOfFrame.push(...Array(count).fill(step));
    });
    this.lastFrame = Math.max(0, this.stepOfFrame.length - 1);
  }

  /** @param {number} frame */
  stepAt(frame) {
    return this.stepOfFrame[frame] ?? 0;
  }

  /** @param {number} frame */
  phaseAt(frame) {
    return frame - this.firstFrames[this.stepAt(frame)];
  }

  /** @param {number} step */
  endOf(step) {
    return this.steps ? this.firstFrames[Math.max(0, Math.min(step, this.steps - 1)) + 1] - 1 : 0;
  }
}

/** @param {Scene} scene */
export function timelineOf({ story, clock }) {
  return new Timeline(story?.map((phases) => phases.length) ?? clock?.readings.map(() => 1) ?? [1]);
}

// The marks of a layer in this frame, each as its points (null at a break) and its label.
/** @type {(layer: Layer, frame: number) => TimedMark[]} */
export function marksAt(layer, frame) {
  return marksOf(layer).filter((mark) => mark.since <= frame && frame < mark.until);
}

/** @param {Layer} layer */
export function marksOf(layer) {
  return (layer.marks ??= unpackMarks(layer));
}

/** @type {(layer: Layer, frame: number) => boolean} */
export function hasMarksAt({ since, until }, frame) {
  return since.some((first, index) => first <= frame && frame < (until?.[index] || Infinity));
}

/** @type {(layer: Layer) => TimedMark[]} */
function unpackMarks({ since, until, sizes, extras, columns }) {
  let row = 0;
  const nextPoint = () => {
    const point = columns.map((column) => column[row]);
    row += 1;
    return point.includes(null) ? null : point;
  };
  return since.map((frame, index) => ({
    since: frame,
    until: until?.[index] || Infinity,
    ...extras[index],
    points: Array.from({ length: sizes?.[index] ?? 1 }, nextPoint),
  }));
}

// The unbroken runs of points that a style makes of its marks.
/** @type {(marks: Mark[], style: Style) => Point[][]} */
export function piecesOf(marks, style) {
  const runs = style.shape === "trail" ? [marks.flatMap((mark) => mark.points)] : marks.map((mark) => mark.points);
  if (style.shape === "box") return runs.filter(([a, b]) => a && b).map(([a, b]) => [a, [b[0], a[1]], b, [a[0], b[1]]]);
  const pieces = [];
  for (const run of runs) {
    let piece = null;
    for (const point of run) {
      if (!point) piece = null;
      else if (piece) piece.push(point);
      else pieces.push((piece = [point]));
    }
  }
  return pieces;
}
