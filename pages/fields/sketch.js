// The drawing of a network in its editor. Each change is made here at once, and the whole drawing is then sent.

import { svgElement } from "../../plots/player/dom.js";
import { part } from "./part.js";

/** @typedef {{ from: string, to: string } & Record<string, string | number>} Edge */
/** @typedef {{ edges: Edge[], positions: Record<string, number[]>, directed: boolean, plane: boolean, hasFixed: boolean }} Drawn */

const [WIDTH, HEIGHT, MARGIN] = [360, 290, 26];
const CLICK = 4; // pixels that a press may travel and still be a click
const MOST_WRITTEN = 40;
const TITLES = { cost: "Cost", capacity: "Capacity", fixed: "Fixed charge" };

class Sketch {
  /** @param {HTMLElement} host */
  constructor(host) {
    this.sheet = svgElement("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, tabindex: 0, role: "application", "aria-label": "Drawing of the network" });
    this.fields = part("div", { className: "sketch-fields" });
    this.hint = part("p", { role: "status" });
    host.append(part("div", { className: "sketch" }, this.sheet, this.fields, this.hint));
    /** @type {string | number | null} A node's name, or an edge's place. */
    this.chosen = null;
    this.view = { left: 0, top: 0, unit: 0 }; // `unit` is the length of a pixel
    this.sheet.onpointerdown = (event) => this.press(event);
    this.sheet.onkeydown = (event) => {
      if (event.key === "Delete" || event.key === "Backspace") this.remove();
      if (event.key === "Escape") this.choose(null);
    };
  }

  /** @param {Drawn} drawn */
  show(drawn) {
    /** @type {Drawn} */
    this.drawn = drawn;
    this.places = new Map(Object.entries(drawn.positions));
    // The view stays while the visitor works in it. It is fitted anew to a network that came some other way.
    const isKnown = [...this.places].every(([name, place]) => `${this.seen?.get(name)}` === `${place}`);
    if (!this.view.unit || !isKnown) this.fit();
    /** @type {Map<string, number[]>} */
    this.seen = new Map([...(isKnown ? (this.seen ?? []) : []), ...this.places]);
    const isThere = typeof this.chosen === "string" ? this.places.has(this.chosen) : this.chosen in drawn.edges;
    if (this.fields.contains(document.activeElement) && isThere) this.draw();
    else this.choose(isThere ? this.chosen : null);
  }

  fit() {
    const sides = [0, 1].map((axis) => [Math.min, Math.max].map((end) => (this.places.size ? end(...[...this.places.values()].map((place) => place[axis])) : 0)));
    const [[left, right], [bottom, top]] = sides;
    const margin = this.drawn.plane || this.places.size < 6 ? 2 * MARGIN : MARGIN;
    const unit = Math.max((right - left) / (WIDTH - 2 * margin), (top - bottom) / (HEIGHT - 2 * margin)) || 0.025;
    this.view = { left: (left + right - unit * WIDTH) / 2, top: (bottom + top + unit * HEIGHT) / 2, unit };
  }

  /** @param {string} name */
  pixelOf(name) {
    const [[x, y], { left, top, unit }] = [this.places.get(name), this.view];
    return [(x - left) / unit, (top - y) / unit];
  }

  // With no more digits than a pixel is worth.
  /** @param {PointerEvent} event */
  placeAt({ clientX, clientY }) {
    const [box, { left, top, unit }] = [this.sheet.getBoundingClientRect(), this.view];
    const [x, y] = [[clientX - box.left, WIDTH], [clientY - box.top, HEIGHT]].map(([offset, side]) => Math.min(Math.max((offset * WIDTH) / box.width, 8), side - 8));
    const digits = Math.min(Math.max(Math.ceil(-Math.log10(unit)), 0), 20);
    return [left + x * unit, top - y * unit].map((value) => Number(value.toFixed(digits)));
  }

  draw() {
    const { edges, directed, plane } = this.drawn;
    const isSmall = Math.max(edges.length, this.places.size) <= MOST_WRITTEN;
    /** @type {Map<string, number[]>} */
    const between = new Map();
    const pairs = edges.map((edge) => JSON.stringify([edge.from, edge.to].sort()));
    pairs.forEach((pair, place) => between.set(pair, [...(between.get(pair) ?? []), place]));
    const lines = (plane ? [] : edges).map((edge, place) => {
      const twins = between.get(pairs[place]) ?? [place];
      const [[x, y], [X, Y]] = [edge.from, edge.to].map((name) => this.pixelOf(name));
      const rank = twins.indexOf(place) - (twins.length - 1) / 2; // they bow as in the run's picture
      const bow = ((0.3 * rank) / Math.max(1, twins.length - 2)) * (edges[twins[0]].from === edge.from ? -1 : 1);
      const at = (/** @type {number} */ t) => [x + t * (X - x) + 4 * t * (1 - t) * bow * (y - Y), y + t * (Y - y) + 4 * t * (1 - t) * bow * (X - x)];
      const d = `M${x} ${y}Q${(x + X) / 2 + 2 * bow * (y - Y)} ${(y + Y) / 2 + 2 * bow * (X - x)} ${X} ${Y}`;
      const turn = (Math.atan2(at(0.76)[1] - at(0.74)[1], at(0.76)[0] - at(0.74)[0]) * 180) / Math.PI;
      const words = [edge.cost ?? ("fixed" in edge ? 0 : 1), edge.capacity].filter((each) => each !== undefined).join(" | ");
      return svgElement(
        "g",
        { "data-edge": place, class: place === this.chosen ? "chosen" : "" },
        svgElement("title", {}, `${edge.from} to ${edge.to}: ${words}`),
        svgElement("path", { d, class: "reach" }),
        svgElement("path", { d }),
        ...(directed ? [svgElement("polygon", { points: "4,0 -4,3.5 -4,-3.5", transform: `translate(${at(0.75)}) rotate(${turn})` })] : []),
        ...(isSmall ? [svgElement("text", { x: at(0.5)[0], y: at(0.5)[1] }, words)] : []),
      );
    });
    const dots = [...this.places.keys()].map((name) => {
      const [[cx, cy], isInside] = [this.pixelOf(name), name.length <= 2];
      const label = isSmall ? [svgElement("text", { x: cx, y: isInside ? cy : cy - 16 }, name)] : [];
      const circle = svgElement("circle", { cx, cy, r: !isSmall ? 4 : isInside ? 11 : 8 });
      return svgElement("g", { "data-node": name, class: name === this.chosen ? "chosen" : "" }, svgElement("title", {}, name), circle, ...label);
    });
    this.sheet.replaceChildren(...lines, ...dots);
  }

  /** @param {string | number | null} chosen */
  choose(chosen) {
    if (this.fields.contains(document.activeElement)) /** @type {HTMLElement} */ (document.activeElement).blur(); // enters what was typed
    this.chosen = chosen;
    this.draw();
    const { plane, edges, directed, hasFixed } = this.drawn;
    const button = (/** @type {string} */ text, /** @type {() => void} */ onclick) => part("button", { onclick }, text);
    if (chosen === null) {
      this.fields.replaceChildren();
      const edgeHints = "Click two nodes to join them, or an edge to change its cost | capacity. ";
      this.hint.textContent = `Click a free place to add a ${plane ? "point" : "node"}. ${plane ? "" : edgeHints}Drag to move.`;
    } else if (typeof chosen === "string") {
      const coordinates = (plane ? ["x", "y"] : []).map((axis, k) => this.field(axis, this.places.get(chosen)[k], (text) => this.move(k, text)));
      this.fields.replaceChildren(this.field("Name", chosen, (text) => this.rename(text.trim())), ...coordinates, button("Remove", () => this.remove()));
      this.hint.textContent = plane ? "" : `Click another node to join ${chosen} to it.`;
    } else {
      const titles = Object.entries(TITLES).slice(0, hasFixed ? 3 : 2);
      const numbers = titles.map(([key, title]) => this.field(title, edges[chosen][key] ?? "", (text) => this.setEdge(chosen, { [key]: text })));
      const reverse = button("Reverse", () => this.setEdge(chosen, { from: this.drawn.edges[chosen].to, to: this.drawn.edges[chosen].from }));
      this.fields.replaceChildren(...numbers, ...(directed ? [reverse] : []), button("Remove", () => this.remove()));
      this.hint.textContent = `A letter, such as b, gets a slider.${hasFixed ? " A cost may be a formula in the flow x." : ""}`;
    }
  }

  /** @type {(title: string, value: string | number, enter: (text: string) => void) => HTMLElement} */
  field(title, value, enter) {
    const input = part("input", { value: `${value}`, autocomplete: "off", placeholder: title === "Capacity" ? "none" : "" });
    input.onchange = () => enter(input.value);
    return part("label", {}, title, input);
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (event.button !== 0) return;
    const { node, edge } = /** @type {Element} */ (event.target).closest("g")?.dataset ?? {};
    const before = this.chosen;
    this.sheet.focus({ preventScroll: true });
    event.preventDefault();
    this.sheet.setPointerCapture(event.pointerId);
    this.isHeld = true;
    let isClick = true;
    this.sheet.onpointermove = (now) => {
      isClick &&= Math.hypot(now.clientX - event.clientX, now.clientY - event.clientY) < CLICK;
      if (isClick || !this.places.has(node)) return;
      this.places.set(node, this.placeAt(now));
      this.draw();
    };
    this.sheet.onpointerup = this.sheet.onpointercancel = ({ type }) => {
      this.sheet.onpointermove = this.sheet.onpointerup = this.sheet.onpointercancel = null;
      this.isHeld = false;
      if (!isClick || type === "pointercancel") {
        if (this.places.has(node)) this.send();
      } else if (edge) this.editEdge(Number(edge));
      else if (this.places.has(node)) this.clickNode(node);
      else if (before === null) this.addNode(this.placeAt(event));
      else this.choose(null);
    };
  }

  /** @param {number} place */
  editEdge(place) {
    this.choose(place);
    const input = this.fields.querySelector("input");
    input.focus({ preventScroll: true });
    input.select();
  }

  // A new edge takes the numbers of the last one.
  /** @param {string} name */
  clickNode(name) {
    const { chosen, drawn } = this;
    if (typeof chosen !== "string" || chosen === name || drawn.plane) return this.choose(chosen === name ? null : name);
    drawn.edges.push({ ...(drawn.edges.at(-1) ?? { cost: 1, capacity: 5 }), from: chosen, to: name });
    this.send();
    return this.editEdge(drawn.edges.length - 1);
  }

  /** @param {number[]} place */
  addNode(place) {
    const isNumbered = this.places.size > 0 && [...this.places.keys()].every((name) => /^\d+$/.test(name));
    const nameOf = (/** @type {number} */ k) => (isNumbered ? `${k + 1}` : String.fromCharCode(65 + (k % 26)) + (Math.floor(k / 26) || ""));
    let count = 0;
    while (this.places.has(nameOf(count))) count += 1;
    this.places.set(nameOf(count), place);
    this.send();
  }

  /** @type {(place: number, changes: Record<string, string>) => void} */
  setEdge(place, changes) {
    Object.assign(this.drawn.edges[place], changes);
    this.send();
  }

  /** @type {(axis: number, text: string) => void} */
  move(axis, text) {
    const value = Number(text.replace("−", "-").replace(",", ".") || NaN);
    if (!Number.isFinite(value)) return void (this.hint.textContent = "A coordinate must be a number.");
    this.places.set(`${this.chosen}`, this.places.get(`${this.chosen}`).with(axis, value));
    this.fit();
    return this.send();
  }

  /** @param {string} name */
  rename(name) {
    const old = `${this.chosen}`;
    if (!name || this.places.has(name)) return void (this.hint.textContent = "Each node needs a name of its own.");
    this.places = new Map([...this.places].map(([each, place]) => [each === old ? name : each, place]));
    for (const edge of this.drawn.edges) for (const end of ["from", "to"]) if (edge[end] === old) edge[end] = name;
    this.chosen = name;
    return this.send({ [old]: name });
  }

  remove() {
    const { chosen, drawn } = this;
    if (chosen === null) return;
    this.choose(null);
    drawn.edges = drawn.edges.filter((edge, place) => place !== chosen && edge.from !== chosen && edge.to !== chosen);
    if (typeof chosen === "string") this.places.delete(chosen);
    this.send();
  }

  send(renamed = {}) {
    this.seen = new Map(this.places);
    window.minorantKeeper.send("network", structuredClone({ edges: this.drawn.edges, positions: Object.fromEntries(this.places), renamed }));
    this.draw();
  }
}

/** @param {{ data: { network: string }, parentElement: HTMLElement & { sketch?: Sketch } }} component */
export default function ({ data, parentElement: host }) {
  if (host.sketch && (host.sketch.isHeld || !window.minorantKeeper.isHeard())) return; // it lacks changes that are on their way
  host.sketch ??= new Sketch(host);
  host.sketch.show(JSON.parse(data.network));
}
