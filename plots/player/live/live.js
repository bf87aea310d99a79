// Redrawing under the hand. While the start or a slider is dragged, the server is asked for the run at the newest
// value, one request at a time. The page is told once, on release.

import { pause } from "../browser.js";
import { element } from "../dom.js";
import { Handle } from "./handle.js";
import { Knobs } from "./knobs.js";

const KEY_REST = 500; // milliseconds after the last key, when a change by keys counts as finished
const BUSY_REST = 250;

export class Live {
  /** @type {Wish | null} The change that the page has yet to be told of. */
  wish = null;
  /** @type {string | null} */
  waiting = null;
  isAsking = false;
  answered = 0; // these two count requests: a short answer may be read before a long one that came earlier
  shown = 0;
  turn = 0; // counts the runs that came from the page or were typed, each of which makes older requests worthless

  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.knobs = new Knobs(this);
    this.handles = ["main", "beside"].map((name) => new Handle(player.gallery.fixed[name], this));
    this.refusal = element("div", { class: "mn-refusal", role: "status" });
    const { main } = player.gallery.fixed;
    main.tools.before(this.knobs.root);
    main.stage.append(this.refusal);
  }

  /** @param {Offer | null} offer */
  setOffer(offer) {
    this.offer = offer;
    this.request = offer && JSON.parse(offer.request);
    this.knobs.fill(offer?.knobs ?? []);
    this.refusal.textContent = "";
    this.waiting = null;
    this.turn += 1;
    delete this.player.root.dataset.ahead;
  }

  placeHandles() {
    for (const handle of this.handles) handle.place(Boolean(this.offer) && !this.player.quiz.isOn);
  }

  // The start, with some coordinates changed.
  /** @type {(picked: Picked, redraws?: boolean) => void} */
  moveStart(picked, redraws = true) {
    const start = [...(this.wish?.start ?? this.player.scene.start)];
    for (const [unknown, value] of picked) start[unknown] = value;
    this.request.experiment[this.request.experiment.relax?.length ? "prices" : "start"] = start;
    this.change({ start }, redraws);
  }

  /** @type {(knob: Knob, value: number | null) => void} */
  turnKnob({ table, name }, value) {
    const entries = Object.entries({ ...this.request.experiment[table], [name]: value });
    this.request.experiment[table] = Object.fromEntries(entries.filter(([, each]) => each !== null));
    if (table === "constants") for (const claim of ["optimum", "goal"]) delete this.request.experiment[claim]; // they were of another problem
    this.change({ set: [table, name, value] });
  }

  /** @type {(wish: Wish, redraws?: boolean) => void} */
  change(wish, redraws = true) {
    clearTimeout(this.resting);
    const subject = (/** @type {Wish} */ { set }) => `${set?.slice(0, 2)}`;
    if (this.wish && subject(this.wish) !== subject(wish)) this.release();
    if (!this.wish) this.player.hold(true, !wish.start);
    this.wish = wish;
    if (!redraws) return;
    this.waiting = JSON.stringify(this.request);
    this.ask();
  }

  async ask() {
    if (this.isAsking || !this.waiting) return;
    const [body, turn] = [this.waiting, this.turn];
    this.waiting = null;
    this.isAsking = true;
    const response = await posted(this.offer.address, body);
    const [isBusy, number] = [response?.status === 429, (this.answered += 1)];
    if (isBusy) await pause(BUSY_REST);
    if (isBusy && this.wish) this.waiting ??= body;
    this.isAsking = false;
    this.ask(); // the server works on the next while this one is drawn
    const { scene, error } = await contentOf(response);
    if (turn !== this.turn || isBusy || number < this.shown) return;
    this.shown = number;
    this.refusal.textContent = error ?? "";
    if (scene) await this.player.replace(scene);
  }

  // Draws the run for a field's new text, before the page knows of it. Its errors are the page's to report.
  /** @type {(field: string, text: string) => Promise<void>} */
  async foresee(field, text) {
    const { player, offer, request } = this;
    const turn = (this.turn += 1);
    const { scene } = await posted(offer.typing.address, JSON.stringify({ draft: offer.typing.draft, field, text, race: request.race })).then(contentOf);
    if (!scene || scene === player.packed || turn !== this.turn || this.wish) return;
    player.root.dataset.ahead = "";
    const wasPlaying = player.isPlaying;
    if ((await player.replace(scene)) && wasPlaying) player.play();
  }

  // For keys, which have no release that ends a drag.
  releaseSoon() {
    clearTimeout(this.resting);
    this.resting = window.setTimeout(() => this.release(), KEY_REST);
  }

  release() {
    const { wish, player } = this;
    clearTimeout(this.resting);
    if (!wish) return;
    this.wish = null;
    player.hold(false);
    player.onDrag(wish);
  }

  destroy() {
    clearTimeout(this.resting);
    this.wish = null;
    this.setOffer(null);
  }
}

// Null with no connection, which is reported like any other failure.
/** @type {(address: string, body: string) => Promise<Response | null>} */
function posted(address, body) {
  return fetch(address, { method: "POST", headers: { "Content-Type": "application/json" }, body }).catch(/** @returns {null} */ () => null);
}

/** @type {(response: Response | null) => Promise<{ scene?: string, error?: string }>} */
async function contentOf(response) {
  const text = await response?.text().catch(() => "");
  if (text && response.ok) return { scene: text };
  return { error: text && response.status === 422 ? text : "The server did not answer, so the picture is of an earlier value." };
}
