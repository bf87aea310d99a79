// From prints to a file, on a page.

import { pause } from "../browser.js";
import { element } from "../dom.js";
import { Refusal } from "./layout.js";
import { formulasOf, inBase64, prints, sheetFor, stillAt } from "./prints.js";
import { askServer, hasServer } from "./server.js";
import { recorded } from "./video.js";

const DOTS_AT_ONCE = 6e6; // of a GIF's frames in one request, which then holds a worker only for a moment

/** @typedef {{ subject: Subject, order: Order, signal: AbortSignal, report: (done: number) => void }} Task */

/** @type {(file: Blob, signal: AbortSignal) => Promise<Blob>} */
const asPdf = async (file, signal) => (await askServer("pdf", { svg: await file.text() }, signal)).blob();

// Between two prints the page gets its turn, to show the progress or to hear Cancel. A hidden tab's timers are slow.
/** @type {(task: Task, isVector: boolean, share?: number) => AsyncGenerator<Print>} */
async function* drawn({ subject, order, report }, isVector, share = 1) {
  for (const print of prints(subject, { ...order, isVector })) {
    yield print;
    report(share * print.done);
    await (document.hidden ? print.file.arrayBuffer() : pause(0));
  }
}

/** @type {(task: Task, isVector: boolean) => Blob} */
const figure = ({ subject, order }, isVector) => prints(subject, { ...order, isVector }).next().value.file;

/** @type {Record<string, (task: Task) => Promise<Blob | void>>} */
export const MAKERS = {
  svg: async (task) => figure(task, true),
  png: async (task) => figure(task, false),
  pdf: async (task) => (hasServer ? asPdf(figure(task, true), task.signal) : printOut(task)),

  async zip(task) {
    const frames = [];
    for await (const { file, place } of drawn(task, true)) frames.push({ place, pdf: await inBase64(await asPdf(file, task.signal)) });
    const { scene } = task.subject;
    return (await askServer("frames", { title: scene.title, name: nameOf(scene), frames }, task.signal)).blob();
  },

  async gif(task) {
    const [width, height] = sheetFor(task.subject, task.order).sheet.paper.dots;
    const parts = [];
    /** @type {{ png: string, milliseconds: number }[]} */
    const frames = [];
    let before = "";
    for await (const { file, milliseconds, done } of drawn(task, false)) {
      frames.push({ png: await inBase64(file), milliseconds });
      if (done < 1 && frames.length < Math.min(DOTS_AT_ONCE / (width * height), 20)) continue;
      parts.push(await (await askServer("gif", { frames, before, ends: done === 1 }, task.signal)).blob());
      before = frames.splice(0).at(-1).png;
    }
    return new Blob(parts, { type: "image/gif" });
  },

  async video(task) {
    const frames = [];
    for await (const print of drawn(task, false, 0.5)) frames.push(print);
    const video = await recorded(frames, (done) => task.report(0.5 + done / 2));
    if (!video.size) throw new Refusal("This browser recorded nothing. Try a smaller size, or a GIF.");
    return video;
  },
};

// With no server, the browser's own "Save as PDF" writes the file.
/** @param {Task} task */
function printOut({ subject, order }) {
  const { sheet, span } = sheetFor(subject, order);
  sheet.show(stillAt(subject, span[1]));
  document.querySelector(".mn-printing")?.remove();
  const frame = document.body.appendChild(element("iframe", { class: "mn-printing", "aria-hidden": "true", tabindex: -1 }));
  const rules = `@page { size: ${sheet.paper.lengths.join(" ")}; margin: 0 } body { margin: 0 } svg { position: fixed }`;
  frame.contentDocument.body.append(element("style", {}, rules), sheet.toSvg());
  frame.contentWindow.print();
}

// The server typesets the problem. An offline page holds it typeset already.
/** @type {(scene: Scene) => Promise<Formula[]>} */
export async function typesetProblem({ formula = [], palettes }) {
  const onPage = (/** @type {string} */ latex) => {
    const drawing = [...document.querySelectorAll("[role=img] > svg")].find((each) => each.parentElement.getAttribute("aria-label") === latex);
    const address = [...document.images].find((image) => image.alt === latex)?.src;
    return drawing ? new XMLSerializer().serializeToString(drawing) : address ? decodeURIComponent(address.slice(address.indexOf(",") + 1)) : null;
  };
  return formulasOf(hasServer && formula.length ? await (await askServer("typeset", { lines: formula })).json() : formula.map(onPage), palettes.light.ink);
}

// Letters and hyphens only, which LaTeX takes in a file's name.
/** @param {Scene} scene */
export function nameOf({ title }) {
  return title.normalize("NFD").toLowerCase().replace(/[\u0300-\u036f'’]/g, "").match(/[a-z0-9]+/g)?.slice(0, 5).join("-") ?? "minorant";
}
