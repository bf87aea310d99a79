// The answer, below the player: tables that can be read and copied. They are made in plots/answer.

import { element } from "../dom.js";
import { unpack } from "../scene/packing.js";

/** @typedef {{ title: string, columns: string[], rows: string[][], note: string, is_folded: boolean }} Table */

const COPIED_FOR = 1500; // milliseconds

export class Answer {
  /** @type {Map<string, boolean>} */
  opened = new Map(); // by title, what the user has opened or closed

  /** @param {HTMLElement} host */
  constructor(host) {
    this.root = element("section", { class: "mn-answer", "aria-label": "Result", "data-testid": "answer" });
    host.append(this.root);
  }

  /** @param {string} packed */
  async load(packed) {
    if (packed === this.packed) return;
    /** @type {string} */
    this.packed = packed;
    /** @type {{ headline: string, tables: Table[], files: Record<string, string> }} */
    const { headline, tables, files } = await unpack(packed);
    if (packed !== this.packed) return;
    this.freeFiles();
    const links = Object.entries(files).map(([name, text]) => element("a", { download: name, href: URL.createObjectURL(new Blob([text], { type: "text/csv" })) }, `Download ${name}`));
    const cards = element("div", { class: "mn-cards" }, ...tables.map((table) => this.card(table)));
    this.root.replaceChildren(element("h2", {}, "Result"), element("p", {}, headline), cards, ...links);
  }

  // Its rows are made only when it is opened.
  /** @param {Table} table */
  card(table) {
    const copy = element("button", { "aria-label": `Copy: ${table.title}`, onclick: () => copyText(asText(table), copy) }, "Copy");
    const summary = element("summary", { onclick: () => this.opened.set(table.title, !card.open) }, table.title);
    const card = element("details", {}, summary);
    const fill = () => card.open && card.children.length === 1 && card.append(copy, grid(table), element("p", {}, table.note));
    Object.assign(card, { open: this.opened.get(table.title) ?? !table.is_folded, ontoggle: fill });
    fill();
    return card;
  }

  // The browser holds a file until its address is given up.
  freeFiles() {
    for (const link of this.root.querySelectorAll("a")) URL.revokeObjectURL(link.href);
  }

  destroy() {
    this.packed = null;
    this.freeFiles();
    this.root.remove();
  }
}

/** @param {Table} table */
function grid({ title, columns, rows }) {
  if (!rows.length) return "";
  const head = columns.length ? [element("thead", {}, element("tr", {}, ...columns.map((name) => element("th", { scope: "col" }, name))))] : [];
  const line = (/** @type {string[]} */ [first, ...rest]) =>
    element("tr", {}, element("th", { scope: "row" }, first), ...(columns.length ? rest : ["=", ...rest]).map((text) => element("td", {}, text)));
  return element("div", { class: "mn-rows", tabindex: 0 }, element("table", { "aria-label": title }, ...head, element("tbody", {}, ...rows.map(line))));
}

// Lines of name = value; or cells between tabs, for a spreadsheet, which would run a name that begins like a formula.
/** @param {Table} table */
function asText({ columns, rows }) {
  const inert = (/** @type {string} */ text) => (/^\s*[=+\-@"]/.test(text) && !/^-[\d.e+-]+i?( \(\w+\))?$/.test(text) ? `'${text}` : text).replace(/\s/g, " ");
  const lines = columns.length ? [columns, ...rows] : rows;
  return lines.map((cells) => cells.map(inert).join(columns.length ? "\t" : " = ")).join("\n");
}

// A page that is served without HTTPS, as to a class, has no navigator.clipboard.
/** @type {(text: string, button: HTMLButtonElement) => void} */
function copyText(text, button) {
  const fill = (/** @type {ClipboardEvent} */ event) => (event.clipboardData.setData("text/plain", text), event.preventDefault(), event.stopPropagation());
  window.addEventListener("copy", fill, true);
  button.textContent = document.execCommand("copy") ? "Copied" : "Select it, and press Ctrl+C";
  window.removeEventListener("copy", fill, true);
  setTimeout(() => (button.textContent = "Copy"), COPIED_FOR);
}
