// The download dialog: the choices, a preview of what they give, and a button for each kind of file.

import { handOver } from "../browser.js";
import { element } from "../dom.js";
import { MAKERS, nameOf, typesetProblem } from "./files.js";
import { Film } from "./film.js";
import { OrderForm } from "./form.js";
import { Refusal } from "./layout.js";
import { sheetFor, stillAt } from "./prints.js";
import { hasServer } from "./server.js";
import { videoType } from "./video.js";

const TYPING = 120; // milliseconds of quiet before the preview is drawn again
const NEEDS_THE_APP = "the app, or save() in Python: this page has no server.";

// For each kind of order: its buttons, as words, maker and suffix, and a remark.
/** @type {(kind: Order["kind"]) => { buttons: string[][], remark: string }} */
function offerFor(kind) {
  if (kind === "figure") {
    const buttons = ["pdf", "svg", "png"].map((format) => [format.toUpperCase(), format, format]);
    return { buttons, remark: hasServer ? "PDF and SVG keep text as text." : "For PDF, choose “Save as PDF” in the window that opens." };
  }
  if (kind === "frames") {
    if (!hasServer) return { buttons: [], remark: `Slides need ${NEEDS_THE_APP}` };
    return { buttons: [["Frames for Beamer (ZIP)", "zip", "zip"]], remark: "A PDF for each step, and a .tex file to \\input." };
  }
  const suffix = videoType()?.match(/mp4|webm/)[0];
  const buttons = [...(suffix ? [[suffix === "mp4" ? "MP4" : "WebM", "video", suffix]] : []), ...(hasServer ? [["GIF", "gif", "gif"]] : [])];
  const remarks = [suffix === "mp4" ? "" : "This browser cannot write MP4. Chrome, Edge, Safari and save() in Python can.", hasServer ? "" : `A GIF needs ${NEEDS_THE_APP}`];
  return { buttons, remark: remarks.join(" ") };
}

export class DownloadDialog {
  /** @type {AbortController | null} While a file is being made. */
  work = null;
  /** @type {WeakMap<Scene, Formula[]>} */
  formulas = new WeakMap();

  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.form = new OrderForm(() => this.changed());
    this.preview = element("div", { class: "mn-proof", role: "img", "aria-label": "Preview" });
    this.buttons = element("div", { class: "mn-formats" });
    this.remark = element("p", { class: "mn-remark" });
    this.error = element("p", { class: "mn-fault", role: "alert" });
    this.bar = element("progress", { "aria-label": "Progress" });
    this.progress = element("div", { class: "mn-formats", hidden: "" }, this.bar, element("button", { onclick: () => this.work.abort() }, "Cancel"));
    const close = element("button", { class: "mn-close", "aria-label": "Close", onclick: () => this.root.close() }, "×");
    const side = element("div", { class: "mn-choices" }, this.form.root, this.buttons, this.progress, this.error, this.remark);
    // Its keys and clicks are not the player's.
    const keep = (/** @type {Event} */ event) => event.stopPropagation();
    const onclose = () => (this.work?.abort(), this.root.remove(), player.focus());
    this.root = element("dialog", { class: "mn-download", "aria-label": "Download", onkeydown: keep, onclick: keep, onclose }, element("div", {}, side, this.preview), close);
    this.root.onpointerdown = ({ target }) => target === this.root && !this.work && this.root.close();
  }

  open() {
    const { player } = this;
    player.pause();
    // A new run may arrive meanwhile. The files are of the one that was on screen.
    this.seen = { scene: player.scene, timeline: player.timeline, step: player.step, frame: player.frame };
    this.form.fill(player);
    player.projector.root.append(this.root);
    this.root.showModal();
    this.preview.replaceChildren();
    this.changed();
  }

  changed() {
    const { buttons, remark } = offerFor(this.form.kind);
    if (this.offered !== this.form.kind) this.buttons.replaceChildren(...buttons.map(([words, maker, suffix]) => element("button", { onclick: () => this.make(maker, suffix) }, words)));
    /** @type {string} */
    this.offered = this.form.kind;
    this.remark.textContent = remark;
    clearTimeout(this.waiting);
    this.waiting = setTimeout(() => this.reporting(() => this.showPreview()), TYPING);
  }

  /** @returns {Promise<{ subject: Subject, order: Order }>} */
  async ordered() {
    const { player, form, formulas } = this;
    const { scene, timeline } = this.seen;
    if (form.title.checked && !formulas.has(scene)) formulas.set(scene, await typesetProblem(scene));
    const order = form.order(this.seen);
    const quiz = order.kind === "figure" ? player.quiz : undefined;
    return { order, subject: { scene, timeline, panels: form.panels, formulas: (order.title && formulas.get(scene)) || [], onScreen: player.gallery.slots, quiz } };
  }

  async showPreview() {
    const { subject, order } = await this.ordered();
    const { sheet, span } = sheetFor(subject, order);
    sheet.show(stillAt(subject, Math.min(Math.max(this.seen.frame, span[0]), span[1])));
    this.preview.replaceChildren(sheet.toCanvas());
    if (order.kind !== "clip") return;
    const { milliseconds } = new Film(subject.timeline, order.steps[0], order.steps[1], order.speed);
    this.remark.textContent = `It lasts ${Math.round(milliseconds / 1000)} s. ${offerFor("clip").remark}`;
  }

  /** @type {(maker: string, suffix: string) => Promise<void>} */
  async make(maker, suffix) {
    const { signal } = (this.work = new AbortController());
    const report = (/** @type {number} */ done) => (signal.throwIfAborted(), (this.bar.value = done));
    this.bar.removeAttribute("value");
    this.setBusy(true);
    await this.reporting(async () => {
      const { subject, order } = await this.ordered();
      const file = await MAKERS[maker]({ subject, order, signal, report });
      const step = order.kind === "figure" && subject.timeline.steps > 1 ? `-${order.steps[0]}` : "";
      if (file && !signal.aborted) handOver(file, `${nameOf(subject.scene)}${step}.${suffix}`);
    }, signal);
    this.work = null;
    this.setBusy(false);
  }

  /** @param {boolean} isBusy */
  setBusy(isBusy) {
    this.form.root.inert = this.buttons.hidden = isBusy;
    this.progress.hidden = !isBusy;
    (isBusy ? this.progress : this.buttons).querySelector("button")?.focus();
  }

  /** @type {(act: () => Promise<void>, signal?: AbortSignal) => Promise<void>} */
  async reporting(act, signal) {
    try {
      await act();
      this.error.textContent = "";
    } catch (error) {
      if (signal?.aborted) return;
      this.error.textContent = error instanceof Refusal ? error.message : "This browser could not make the file. Try a smaller size, or another format.";
      if (!(error instanceof Refusal)) reportError(error);
    }
  }
}
