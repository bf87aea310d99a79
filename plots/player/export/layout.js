// The size of a figure, and the place of each picture in it.

export class Refusal extends Error {}

/** @type {Record<string, number>} */
const PIXELS_IN = { px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, pt: 96 / 72 };
const DOTS_PER_INCH = 300;
const LEAST_SIDE = 150; // pixels, or 4 cm
const MOST_DOTS = 6000;
const MOST_DOTS_IN_A_CLIP = 1920 * 1200;
const LEAST_SCALE = 0.72; // the numbers on an axis are then 6.5 points high
const ROOM = { one: 620 * 440, several: 860 * 560 }; // at a scale of 1
const GAP = 12;
const CHART_SHARE = 0.33;

/** @type {(kind: Order["kind"], pictures: number) => Size} */
export function usualSize(kind, pictures) {
  const isWhole = pictures > 1;
  if (kind === "clip") return isWhole ? [1280, 720, "px"] : [900, 680, "px"];
  if (kind === "frames") return isWhole ? [16, 8.5, "cm"] : [13, 8, "cm"];
  return isWhole ? [16, pictures > 3 ? 14 : 11, "cm"] : [12, 9, "cm"];
}

// `width` and `height` are in the units that pictures are painted in, and `dots` is the size of a file of pixels.
/** @type {(size: Size, pictures: number, isClip: boolean) => Paper} */
export function paperOf([across, down, unit], pictures, isClip) {
  const sides = [across, down].map((side) => side * PIXELS_IN[unit]);
  if (!sides.every((side) => side >= LEAST_SIDE)) throw new Refusal("The width and the height must each be at least 4 cm, or 150 pixels.");
  const density = unit === "px" ? 1 : (isClip ? 192 : DOTS_PER_INCH) / 96;
  // A video's sides must be even.
  const dots = sides.map((side) => (isClip ? 2 * Math.round((density * side) / 2) : Math.round(density * side)));
  if (Math.max(...dots) > MOST_DOTS) throw new Refusal(`The width and the height must each be at most 50 cm, or ${MOST_DOTS} pixels.`);
  if (isClip && dots[0] * dots[1] > MOST_DOTS_IN_A_CLIP) throw new Refusal("A clip may be as large as 1920 × 1200 pixels.");
  const scale = Math.max(LEAST_SCALE, Math.sqrt((sides[0] * sides[1]) / ROOM[pictures > 1 ? "several" : "one"]));
  return { width: sides[0] / scale, height: sides[1] / scale, dots, dotsPerInch: 96 * density, lengths: [across + unit, down + unit] };
}

// With no name, the whole view: every lane, and the first panel of each other slot.
/** @type {(panels: Panel[], name?: string | null) => Panel[]} */
export function panelsNamed(panels, name) {
  const inSlot = (/** @type {string} */ slot) => panels.filter((panel) => panel.slot === slot).slice(0, slot === "lane" ? Infinity : 1);
  if (name === null || name === undefined) return ["lane", "main", "beside", "chart"].flatMap(inSlot);
  const wanted = name.trim().toLowerCase();
  const titled = panels.filter((panel) => panel.title.toLowerCase() === wanted).slice(0, 1);
  const found = [titled, inSlot(wanted), wanted === "main" ? inSlot("lane") : []].find((each) => each.length);
  if (!found) throw new Refusal(`There is no panel “${name.slice(0, 60)}”. There are: ${panels.map(({ title }) => `“${title}”`).join(", ")}.`);
  return found;
}

/** @type {(room: View, count: number, columns: number) => View[]} */
function cells({ left, right, top, bottom }, count, columns) {
  const [width, height] = [(right - left + GAP) / columns, (bottom - top + GAP / 2) / Math.ceil(count / columns)];
  return Array.from({ length: count }, (_, k) => {
    const [x, y] = [left + (k % columns) * width, top + Math.floor(k / columns) * height];
    return { left: x, right: x + width - GAP, top: y, bottom: y + height - GAP / 2 };
  });
}

// Of the grids, with the chart beside or below, the one whose pictures come nearest to a usual shape.
/** @type {(panels: Panel[], room: View) => View[]} */
export function placesFor(panels, room) {
  const hasChart = panels.length > 1 && panels.at(-1).slot === "chart";
  const count = panels.length - Number(hasChart);
  const isStacked = count > 1 && panels.some((panel) => panel.stacked);
  const [x, y] = [room.right - CHART_SHARE * (room.right - room.left), room.bottom - CHART_SHARE * (room.bottom - room.top)];
  const splits = hasChart ? [[{ ...room, right: x - GAP }, { ...room, left: x }], [{ ...room, bottom: y - GAP / 2 }, { ...room, top: y }]] : [[room]];
  const plans = splits.flatMap(([grid, ...chart]) => Array.from({ length: isStacked ? 1 : count }, (_, k) => [...cells(grid, count, k + 1), ...chart]));
  const worth = (/** @type {View[]} */ places) =>
    places.reduce((sum, { left, right, top, bottom }, k) => {
      const shape = k >= count ? 1.7 : isStacked ? 2.4 : 1.15;
      return sum + (k >= count ? 0.5 : 1) * Math.log(Math.max(1, Math.min(right - left, shape * (bottom - top))));
    }, 0);
  return plans.reduce((best, plan) => (worth(plan) > worth(best) ? plan : best));
}
