// The table of data. It sends each edit as the text that was typed, and redraws only the cells that have changed, so
// that the scroll and the focus stay. The cell in hand holds the one text field; the last row is always empty.

import { part } from "./part.js";

class Grid {
  /** @param {HTMLElement} host */
  constructor(host) {
    const table = part("table", { ariaLabel: "Data" });
    this.head = table.createTHead().insertRow();
    this.body = table.createTBody();
    this.field = part("input", { autocomplete: "off" });
    /** @type {HTMLTableCellElement | null} */
    this.cell = null;
    this.isRemoving = false;
    this.text = ""; // of that cell, as the server knows it
    host.append(part("div", { className: "grid" }, table));
    this.body.onmousedown = (event) => this.press(event);
    this.body.onclick = (event) => this.remove(event);
    this.field.onkeydown = (event) => this.pressKey(event);
    this.field.onpaste = (event) => this.paste(event);
    this.field.onblur = () => this.enter();
  }

  /** @param {{ names: string[], rows: (string | number | null)[][] }} table */
  show({ names, rows }) {
    if (JSON.stringify(names) !== JSON.stringify(this.names)) {
      this.names = names;
      this.cell = null;
      this.body.replaceChildren();
      this.head.replaceChildren(...["", ...names, ""].map((name) => part("th", { textContent: name })));
    }
    while (this.body.rows.length > rows.length + 1) this.body.deleteRow(-1);
    while (this.body.rows.length < rows.length + 1) this.addRow();
    [...this.body.rows].forEach((row, i) => names.forEach((_, j) => this.write(row.cells[j + 1], `${rows[i]?.[j] ?? ""}`)));
    if (!this.cell?.isConnected) this.take(this.body.rows[0].cells[1]);
  }

  addRow() {
    const row = this.body.insertRow();
    row.append(part("th", { textContent: `${this.body.rows.length}` }));
    this.names.forEach(() => row.insertCell());
    const button = part("button", { textContent: "×", className: "once-only", tabIndex: -1 });
    row.insertCell().append(Object.assign(button, { ariaLabel: `Remove row ${this.body.rows.length}` }));
  }

  /** @type {(cell: HTMLTableCellElement, text: string) => void} */
  write(cell, text) {
    if (cell !== this.cell) {
      if (cell.textContent !== text) cell.textContent = text;
    } else if (this.field.value === this.text && text !== this.text) {
      this.field.value = this.text = text;
      if (document.activeElement === this.field) this.field.select();
    }
  }

  get place() {
    return [/** @type {HTMLTableRowElement} */ (this.cell.parentElement).sectionRowIndex, this.cell.cellIndex - 1];
  }

  /** @param {HTMLTableCellElement} cell */
  take(cell) {
    this.field.blur();
    if (this.cell) this.cell.textContent = this.text;
    this.cell = cell;
    this.field.value = this.text = cell.textContent;
    cell.replaceChildren(this.field);
    const [row, column] = this.place;
    this.field.ariaLabel = `${this.names[column]}, row ${row + 1}`;
  }

  /** @type {(row: number, column: number) => void} */
  moveTo(row, column) {
    this.enter();
    const cell = column >= 0 && column < this.names.length ? this.body.rows[row]?.cells[column + 1] : null;
    if (cell) this.take(cell);
    this.field.focus();
    this.field.select();
  }

  enter() {
    if (!this.cell?.isConnected || this.field.value === this.text) return;
    this.text = this.field.value;
    window.minorantKeeper.send("cells", [...this.place, this.text]);
    if (this.place[0] === this.body.rows.length - 1) this.addRow();
  }

  /** @param {MouseEvent} event */
  press(event) {
    const cell = /** @type {Element} */ (event.target).closest("td");
    if (!cell || cell === this.cell || cell.cellIndex > this.names.length) return;
    event.preventDefault();
    this.moveTo(/** @type {HTMLTableRowElement} */ (cell.parentElement).sectionRowIndex, cell.cellIndex - 1);
  }

  // A row's number means nothing to the server until it has answered the last removal.
  /** @param {MouseEvent} event */
  remove(event) {
    const row = /** @type {Element} */ (event.target).closest("button")?.closest("tr");
    if (!row || this.isRemoving) return;
    this.isRemoving = true;
    window.minorantKeeper.send("remove row", row.sectionRowIndex);
  }

  /** @param {KeyboardEvent} event */
  pressKey(event) {
    const [[row, column], width, back] = [this.place, this.names.length, event.shiftKey ? -1 : 1];
    const next = row * width + column + back;
    const isUntouched = this.field.value === this.text && this.field.selectionEnd - this.field.selectionStart === this.text.length;
    /** @type {Record<string, number[] | false>} */
    const targets = {
      Enter: [row + back, column],
      ArrowDown: [row + 1, column],
      ArrowUp: [row - 1, column],
      ArrowLeft: isUntouched && [row, column - 1],
      ArrowRight: isUntouched && [row, column + 1],
      Tab: next >= 0 && (next < this.body.rows.length * width || !isUntouched) && [Math.floor(next / width), next % width],
    };
    if (event.key === "Escape") this.field.value = this.text;
    const target = targets[event.key];
    if (!target) return;
    event.preventDefault();
    event.stopPropagation();
    this.moveTo(target[0], target[1]);
  }

  /** @param {ClipboardEvent} event */
  paste(event) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    this.field.value = this.text;
    window.minorantKeeper.send("cells", [...this.place, text]);
  }
}

/** @param {{ data: { table: string }, parentElement: HTMLElement & { grid?: Grid } }} component */
export default function ({ data, parentElement: host }) {
  if (host.grid && !window.minorantKeeper.isHeard()) return; // it lacks edits that are on their way
  host.grid ??= new Grid(host);
  host.grid.isRemoving = false;
  host.grid.show(JSON.parse(data.table));
}
