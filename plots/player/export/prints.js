// Draws what was ordered, one print at a time: a figure, a frame for each step, or the frames of a clip.
// The download dialog and Python's `save` both take them from here.

import { element, svgAddress } from "../dom.js";
import { unpack } from "../scene/packing.js";
import { timelineOf } from "../scene/timeline.js";
import { Film, TICK } from "./film.js";
import { Refusal, panelsNamed, paperOf, usualSize } from "./layout.js";
import { pngOf } from "./png.js";
import { Sheet } from "./sheet.js";

const MOST_FRAMES = 150;
const LONGEST_CLIP = 120; // seconds

// A line that could not be typeset is null, and is shown as an ellipsis.
/** @type {(drawings: (string | null)[], colour: string) => Promise<Formula[]>} */
export function formulasOf(drawings, colour) {
  const read = async (/** @type {string} */ text) => {
    const drawing = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    drawing.setAttribute("color", colour);
    const image = element("img", { src: svgAddress(new XMLSerializer().serializeToString(drawing)) });
    await image.decode();
    return { drawing, image, width: parseFloat(drawing.getAttribute("width")), height: parseFloat(drawing.getAttribute("height")) };
  };
  return Promise.all(drawings.map((text) => text && read(text)));
}

/** @type {(subject: Subject, order: Order) => { sheet: Sheet, span: number[] }} */
export function sheetFor(subject, order) {
  const { timeline, panels } = subject;
  if (!panels.length) throw new Refusal("This run has no picture.");
  const paper = paperOf(order.size ?? usualSize(order.kind, panels.length), panels.length, order.kind === "clip");
  const span = order.steps.map((step) => timeline.endOf(step));
  if (order.byLine && order.kind === "frames") span[0] = timeline.firstFrames[order.steps[0]];
  return { sheet: new Sheet(subject, order, paper, order.frame === undefined ? span : span.fill(order.frame)), span };
}

/** @type {(subject: Subject, frame: number) => Moment} */
export function stillAt({ scene, timeline, quiz }, frame) {
  return { scene, frame, step: timeline.stepAt(frame), quiz, passed: 1, now: null, isFast: false, acting: null };
}

/** @type {(sheet: Sheet, isVector: boolean) => Blob} */
function fileOf(sheet, isVector) {
  if (!isVector) return pngOf(sheet.toCanvas(), sheet.paper.dotsPerInch);
  return new Blob([new XMLSerializer().serializeToString(sheet.toSvg())], { type: "image/svg+xml" });
}

/** @type {(subject: Subject, order: Order) => Generator<Print>} */
export function* prints(subject, order) {
  const { timeline } = subject;
  const { sheet, span } = sheetFor(subject, order);
  if (order.kind === "clip") return yield* clipOf(sheet, subject, order);
  const every = Array.from({ length: span[1] - span[0] + 1 }, (_, k) => span[0] + k);
  const frames = every.filter((frame) => order.byLine || frame === span[1] || frame === timeline.endOf(timeline.stepAt(frame)));
  if (frames.length > MOST_FRAMES) throw new Refusal(`That would be ${frames.length} frames, and ${MOST_FRAMES} are the most. Choose fewer steps.`);
  for (const [k, frame] of frames.entries()) {
    sheet.show(stillAt(subject, frame));
    const place = [timeline.stepAt(frame), ...(order.byLine ? [timeline.phaseAt(frame) + 1] : [])];
    yield { file: fileOf(sheet, order.isVector), place, milliseconds: 0, done: (k + 1) / frames.length };
  }
}

// While nothing moves, a frame is not drawn again, but shown for longer.
/** @type {(sheet: Sheet, subject: Subject, order: Order) => Generator<Print>} */
function* clipOf(sheet, subject, { steps: [first, last], speed }) {
  const film = new Film(subject.timeline, first, last, speed);
  const seconds = Math.round(film.milliseconds / 1000);
  if (seconds > LONGEST_CLIP) throw new Refusal(`The clip would last ${seconds} s, and ${LONGEST_CLIP} s are the most. Choose fewer steps, or a higher speed.`);
  for (let time = 0; time < film.milliseconds; ) {
    const [began, moment] = [time, film.at(time)];
    const isMoving = sheet.show({ ...stillAt(subject, moment.frame), ...moment, now: time || null });
    do time += TICK;
    while (!isMoving && time < film.milliseconds && JSON.stringify(film.at(time)) === JSON.stringify(moment));
    yield { file: fileOf(sheet, false), place: [moment.step], milliseconds: time - began, done: time / film.milliseconds };
  }
}

/** @type {(file: Blob) => Promise<string>} */
export function inBase64(file) {
  return new Promise((resolve) => {
    const reader = Object.assign(new FileReader(), { onload: () => resolve(String(reader.result).split(",")[1]) });
    reader.readAsDataURL(file);
  });
}

// For Python, which has a packed scene and no player. A refusal comes as a last print that holds only its words.
/** @type {(packed: string, order: Order, panel: string | null, typeset: string[]) => AsyncGenerator<object>} */
export async function* printsOfScene(packed, order, panel, typeset) {
  /** @type {Scene} */
  const scene = await unpack(packed);
  try {
    const formulas = await formulasOf(typeset, scene.palettes.light.ink);
    const subject = { scene, timeline: timelineOf(scene), panels: panelsNamed(scene.panels, panel), formulas };
    for (const print of prints(subject, order)) yield { ...print, file: await inBase64(print.file) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    yield { refusal: error.message };
  }
}
