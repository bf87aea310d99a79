// Preparing a panel to be drawn.

export const PLOTLY_CONFIG = { displayModeBar: false, doubleClick: false, showTips: false };

// Plotly reads some tags in titles.
/** @param {string} text */
export function inertText(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

/** @type {<Value>(values: Value[], width: number) => Value[][]} */
export function rowsOf(values, width) {
  return Array.from({ length: values.length / width }, (_, row) => values.slice(row * width, (row + 1) * width));
}

// Plotly spaces contours evenly, so it is given each value's rank among the levels: 2.5 is halfway from level 2 to 3.
/** @type {(field: Field) => (number | null)[]} */
export function ranksOf({ z, levels }) {
  return z.map((value) => {
    if (value === null) return null;
    let below = 0;
    while (below < levels.length - 2 && levels[below + 1] < value) below += 1;
    const rank = below + (value - levels[below]) / (levels[below + 1] - levels[below]);
    return Math.min(Math.max(rank, -1.5), levels.length + 0.5);
  });
}

// While this stays the same, a picture keeps the user's zoom and camera.
/** @type {(panel: Panel, resets: number) => string} */
export function viewKey(panel, resets) {
  return JSON.stringify([panel.title, panel.axes.map((axis) => axis.range), resets]);
}
