// What a figure says of a moment in a run or a race.

/** @type {(scene: Scene, step: number) => string} */
export function headingAt({ kind, title, story, clock }, step) {
  if (kind === "race") return clock.title === "step" ? `${title}, step ${step}` : `${title}, ${clock.readings[step]} calls`;
  return story?.length ? `${title}, step ${step}` : title;
}

/** @type {(scene: Scene, timeline: Timeline, frame: number) => string} */
export function captionAt({ kind, story, ending, caption = "" }, timeline, frame) {
  const isLast = frame === timeline.lastFrame;
  if (kind !== "run") return isLast ? caption : "";
  const sentences = (story[timeline.stepAt(frame)] ?? []).slice(0, timeline.phaseAt(frame) + 1).map(([, text]) => text);
  return [...sentences, ...(isLast ? [`${ending.verdict}. ${ending.message}`] : [])].join(" ");
}

// Breaks a row of things into rows that fit. Gives each thing's place, and the height of all.
/** @type {(sizes: number[][], width: number, gap: number) => { places: Point[], height: number }} */
export function flowed(sizes, width, gap) {
  /** @type {number[][]} */
  const rows = [];
  const lefts = sizes.map(() => 0);
  sizes.forEach(([wide], k) => {
    lefts[k] = k ? lefts[k - 1] + sizes[k - 1][0] + gap : Infinity;
    if (lefts[k] + wide > width) [lefts[k], rows[rows.length]] = [0, []];
    rows.at(-1).push(k);
  });
  let height = 0;
  const places = rows.flatMap((row) => {
    const high = Math.max(...row.map((k) => sizes[k][1]));
    height += high;
    return row.map((k) => [lefts[k], height - (high + sizes[k][1]) / 2]);
  });
  return { places, height };
}
