// A video, encoded by the browser's own recorder. That runs in real time, so the frames are drawn beforehand.

import { pause } from "../browser.js";
import { element } from "../dom.js";
import { TICK } from "./film.js";

const TYPES = ["video/mp4;codecs=avc1.640032", "video/mp4;codecs=avc1", "video/mp4", "video/webm"];
const BITS_A_DOT = 6; // in each second: thin lines and small type need more than a film does

// Null if the browser records nothing. Firefox records only WebM.
export function videoType() {
  return TYPES.find((type) => window.MediaRecorder?.isTypeSupported(type)) ?? null;
}

/** @type {(frames: Print[], report: (done: number) => void) => Promise<Blob>} */
export async function recorded(frames, report) {
  let picture = await createImageBitmap(frames[0].file);
  const canvas = element("canvas", { width: picture.width, height: picture.height });
  const [context, stream] = [canvas.getContext("2d", { alpha: false }), canvas.captureStream()];
  const recorder = new MediaRecorder(stream, { mimeType: videoType(), videoBitsPerSecond: BITS_A_DOT * canvas.width * canvas.height });
  /** @type {Blob[]} */
  const parts = [];
  recorder.ondataavailable = ({ data }) => parts.push(data);
  const stopped = new Promise((resolve) => (recorder.onstop = resolve));
  context.drawImage(picture, 0, 0);
  recorder.start();
  let due = performance.now();
  try {
    for (const [k, { milliseconds, done }] of frames.entries()) {
      const next = frames[k + 1] && createImageBitmap(frames[k + 1].file);
      for (let shown = 0; shown < milliseconds; shown += TICK) {
        if (document.hidden) due = await whileHidden(recorder);
        context.drawImage(picture, 0, 0); // the recorder takes a frame only when the canvas is painted
        // A busy machine loses a frame, but keeps the time.
        if ((due += TICK) > performance.now()) await pause(due - performance.now());
      }
      picture.close();
      picture = await next;
      report(done);
    }
  } finally {
    if (recorder.state !== "inactive") recorder.stop();
    await stopped;
    for (const track of stream.getTracks()) track.stop();
  }
  return new Blob(parts, { type: videoType().split(";")[0] });
}

// A hidden tab paints nothing, so the recording waits for it. Returns the time at which it goes on.
/** @param {MediaRecorder} recorder */
async function whileHidden(recorder) {
  recorder.pause();
  await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
  recorder.resume();
  return performance.now();
}
