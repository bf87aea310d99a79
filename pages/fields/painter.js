// A grid of cells that a brush paints. A stroke is shown at once, and the whole grid is sent when it ends.

import { part } from "./part.js";

const BRUSHES = { Wall: "#", Plain: ".", Dear: "5", Start: "S", Goal: "G", Pit: "G50" };

/** @param {string} word */
const kindOf = (word) => ({ "#": "wall", ".": "plain", 1: "plain", 0: "plain", S: "start", G: "goal" })[word] ?? (word[0] !== "G" ? "dear" : Number(word.slice(1)) > 0 ? "pit" : "goal");

class Painter {
  /** @type {(host: HTMLElement, most: number) => void} */
  mount(host, most) {
    this.brush = "#";
    this.board = part("div", { className: "painter-board", role: "application", ariaLabel: "Grid to paint" });
    const [brushes, sizes] = [0, 1].map(() => part("div", { className: "painter-buttons" }));
    for (const [textContent, word] of Object.entries(BRUSHES)) {
      const button = part("button", { textContent, className: kindOf(word), ariaPressed: `${word === this.brush}` });
      button.onclick = () => {
        this.brush = word;
        for (const each of brushes.children) each.ariaPressed = `${each === button}`;
      };
      brushes.append(button);
    }
    const changes = {
      "+ row": () => this.rows.length < most && this.rows.unshift(this.rows[0].map(() => ".")),
      "− row": () => this.rows.length > 1 && this.rows.shift(),
      "+ column": () => this.rows[0].length < most && this.rows.map((row) => row.push(".")),
      "− column": () => this.rows[0].length > 1 && this.rows.map((row) => row.pop()),
    };
    for (const [textContent, change] of Object.entries(changes)) {
      sizes.append(part("button", { textContent, onclick: () => this.rows.length && change() && this.send() }));
    }
    this.board.onpointerdown = (event) => this.press(event);
    host.append(part("div", { className: "painter" }, brushes, this.board, sizes));
  }

  /** @param {string[][]} rows */
  show(rows) {
    /** @type {string[][]} */
    this.rows = rows;
    const across = rows[0]?.length ?? 1;
    this.board.style.gridTemplateColumns = `repeat(${across}, minmax(0, 1fr))`;
    this.board.style.width = `${100 * Math.min(1, across / rows.length)}%`;
    const isWritten = Math.max(across, rows.length) <= 12;
    this.board.replaceChildren(...rows.flat().map((word) => part("span", { className: kindOf(word), textContent: isWritten && !".#".includes(word) ? word : "" })));
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (event.button !== 0 || !this.rows.length) return;
    const before = `${this.rows}`;
    event.preventDefault();
    this.board.setPointerCapture(event.pointerId);
    this.isHeld = true;
    let last = event;
    this.paint(event.clientX, event.clientY);
    this.board.onpointermove = (now) => {
      const [dx, dy] = [now.clientX - last.clientX, now.clientY - last.clientY];
      const count = Math.ceil(Math.hypot(dx, dy) / 4); // so that a quick stroke skips no cell
      for (let k = 1; k <= count; k += 1) this.paint(last.clientX + (dx * k) / count, last.clientY + (dy * k) / count);
      last = now;
    };
    this.board.onpointerup = this.board.onpointercancel = () => {
      this.board.onpointermove = this.board.onpointerup = this.board.onpointercancel = null;
      this.isHeld = false;
      if (`${this.rows}` !== before) this.send();
    };
  }

  /** @type {(x: number, y: number) => void} */
  paint(x, y) {
    const box = this.board.getBoundingClientRect();
    const [row, column] = [((y - box.top) / box.height) * this.rows.length, ((x - box.left) / box.width) * this.rows[0].length].map(Math.floor);
    if ([undefined, this.brush].includes(this.rows[row]?.[column])) return;
    const rows = this.rows.map((each) => each.map((word) => (word === "S" && this.brush === "S" ? "." : word)));
    rows[row][column] = this.brush;
    this.show(rows);
  }

  send() {
    window.minorantKeeper.send("cells painted", this.rows.map((row) => row.join(" ")).join("\n"));
    this.show(this.rows);
  }
}

/** @param {{ data: { rows: string, most: number }, parentElement: HTMLElement & { painter?: Painter } }} component */
export default function ({ data, parentElement: host }) {
  if (host.painter && (host.painter.isHeld || !window.minorantKeeper.isHeard())) return; // it lacks strokes that are on their way
  if (!host.painter) (host.painter = new Painter()).mount(host, data.most);
  host.painter.show(JSON.parse(data.rows));
}
