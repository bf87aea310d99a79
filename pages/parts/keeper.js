// Keeps the visitor's work in the browser, hands it to the server, and offers Undo and Redo. See keeper.py.

import { handOver } from "../../plots/player/browser.js";
import { part } from "../fields/part.js";
import { clearStore, openStore, readSheets, writeSheet } from "./store.js";

/**
 * @typedef {import("./store.js").Kept} Kept
 * @typedef {{ warning: string, tab: string, isOpen: boolean, heard: number, can: Record<string, boolean> }} Session
 * @typedef {{ session?: Session, sheets: Record<string, Kept & { names: string[] }>, file?: { name: string, text: string, time: number } }} News
 */

const REPEAT_AFTER = 1500; // milliseconds, and the time that a slow network needs to carry the messages
const CHARACTERS_A_MILLISECOND = 100;
const NOT_KEPT = "Your work lasts until this tab is reloaded or closed, beyond what the address holds. Save it as a file.";
const KEYS = navigator.platform.startsWith("Mac") ? ["⌘Z", "⇧⌘Z"] : ["Ctrl+Z", "Ctrl+Y"];

const home = `minorant ${location.pathname.replace(/[^/]*$/, "")}`; // apps under other prefixes have their own
const tabs = new BroadcastChannel(home);
/** @type {Record<string, Kept>} The whole document, so that a restarted server gets it even if nothing can be stored. */
let sheets = {};
/** @type {[number, string, unknown][]} */
let unheard = [];
/** @type {(name: string, value: unknown) => void} */
let report;
/** @type {Session} */
let session;
/** @type {Set<string>} */
const changedElsewhere = new Set();
let [count, repeatAt, savedFile, hasStarted] = [0, 0, "", false];

/** @type {(page: string, afresh: boolean) => void} */
function write(page, afresh) {
  writeSheet(page, sheets[page], afresh).then(() => (tabs.postMessage({ page }), (notice.hidden = true)), warn).finally(() => showWaiting(-1));
  showWaiting(1);
}

async function clear() {
  if (!confirm("Delete all your work from this browser: problems, tables, lessons and answers? This cannot be undone.")) return;
  await clearStore();
  tabs.postMessage({ isCleared: true });
  startAfresh();
}

function startAfresh() {
  location.replace(location.pathname.replace(/[^/]*$/, ""));
}

// Messages to the server are numbered, and repeated until it has heard them.

/** @type {(name: string, value?: unknown) => void} */
function send(name, value = null) {
  unheard.push([(count += 1), name, value]);
  repeat();
}

function repeat() {
  repeatAt = performance.now() + REPEAT_AFTER + JSON.stringify(unheard).length / CHARACTERS_A_MILLISECOND;
  report("messages", unheard);
  showWaiting(0);
}

/** @param {boolean} isAgain */
function greet(isAgain) {
  if (!unheard.some(([, name]) => name === "hello")) send("hello", { sheets, isAgain, bookmark: history.state?.bookmark });
}

async function catchUp() {
  if (document.hidden || !changedElsewhere.size || !session.isOpen) return;
  const pages = [...changedElsewhere];
  changedElsewhere.clear();
  const theirs = await readSheets(warn, pages);
  // This tab may go on showing its own version, so it holds the texts of both.
  for (const [page, kept] of Object.entries(theirs)) sheets[page] = { record: kept.record, texts: { ...sheets[page]?.texts, ...kept.texts } };
  send("sheets", { sheets: theirs });
}

// Each pause in a spell of typing makes a version. Undo needs only the last. See haste.js.
let lastPause = { spell: "", version: "" };

/** @param {string} version */
function joinSpell(version) {
  const { spell, pausing = "" } = document.body.dataset;
  if (spell && spell === lastPause.spell) send("forget", lastPause.version);
  lastPause = { spell: pausing, version };
}

// The buttons, and the notice.

/** @type {(name: string, label: string, keys: string, path: string) => HTMLButtonElement} */
function makeButton(name, label, keys, path) {
  const button = part("button", { name, title: `${label} (${keys})`, ariaLabel: label, onclick: () => send(name) });
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" stroke="#000" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"><path d="${path}"/></svg>`;
  button.style.setProperty("--icon", `url('data:image/svg+xml,${encodeURIComponent(svg)}')`);
  return button;
}

const buttons = [makeButton("undo", "Undo", KEYS[0], "M8 5 4 9l4 4M4 9h11a5 5 0 0 1 0 10H8"), makeButton("redo", "Redo", KEYS[1], "m16 5 4 4-4 4M20 9H9a5 5 0 0 0 0 10h7")];
const notice = part("p", { className: "not-kept", role: "status", hidden: true, title: "Click to close" });
const bar = part("div", { className: "keeper" }, ...buttons, notice);
const warning = part("p", { className: "not-kept", role: "alert", title: "Click to close" });
for (const each of [notice, warning]) each.onclick = () => each.remove();
let writes = 0;

/** @param {number} moreWrites */
function showWaiting(moreWrites) {
  writes += moreWrites;
  bar.dataset.waiting = `${writes + unheard.length}`;
}

/** @param {unknown} error */
function warn(error) {
  const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
  notice.textContent = `${isFull ? "This browser's storage is full." : "This browser does not let the page store anything."} ${NOT_KEPT}`;
  notice.hidden = !isFull && window.top !== window; // a frame on another site is often given no storage
}

/** While text is being typed, the keys are the field's own. @param {KeyboardEvent} event */
function pressKey(event) {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key) || document.querySelector("[data-typing], [data-own-keys]:focus")) return;
  event.preventDefault();
  send(key === "z" && !event.shiftKey ? "undo" : "redo");
}

async function start() {
  const app = /** @type {HTMLElement} */ (document.querySelector("[data-testid=stApp]"));
  const isConnected = () => app.dataset.testConnectionState === "CONNECTED";
  hasStarted = true;
  openStore(`${home} 1`); // this name must never change: each record has its own format
  sheets = await readSheets(warn);
  window.minorantKeeper = { send, isHeard: () => !unheard.length };
  addEventListener("keydown", pressKey, true);
  addEventListener("click", (event) => /** @type {Element} */ (event.target).closest?.(".st-key-clear-work button") && clear());
  document.addEventListener("visibilitychange", catchUp);
  tabs.onmessage = ({ data }) => (data.isCleared ? startAfresh() : (changedElsewhere.add(data.page), catchUp()));
  // The server that is reached again may be a new one, which knows nothing.
  new MutationObserver(() => isConnected() && greet(true)).observe(app, { attributeFilter: ["data-test-connection-state"] });
  const isIdle = () => isConnected() && app.dataset.testScriptState === "notRunning";
  setInterval(() => unheard.length && isIdle() && performance.now() > repeatAt && repeat(), REPEAT_AFTER / 3);
  greet(false);
}

/** @param {{ data: News, parentElement: HTMLElement, setTriggerValue: typeof report }} component */
export default function ({ data, parentElement, setTriggerValue }) {
  for (const [page, { record, names, texts }] of Object.entries(data.sheets)) {
    const before = sheets[page];
    if (before?.record.tab === record.tab && before.record.time >= record.time) continue;
    sheets[page] = { record, texts: Object.fromEntries(names.map((name) => [name, texts[name] ?? before.texts[name]])) };
    write(page, names.every((name) => name in texts));
    if (record.now !== before?.record.now) joinSpell(record.now);
  }
  if (!data.session) return;
  [session, report] = [data.session, setTriggerValue];
  if (bar.parentElement !== parentElement) parentElement.append(bar);
  if (session.warning && session.warning !== warning.textContent) bar.append(Object.assign(warning, { textContent: session.warning }));
  unheard = unheard.filter(([number]) => number > session.heard);
  showWaiting(0);
  for (const button of buttons) button.ariaDisabled = `${!session.can[button.name]}`;
  if (data.file.name && savedFile !== `${session.tab} ${data.file.time}`) {
    savedFile = `${session.tab} ${data.file.time}`;
    handOver(new Blob([data.file.text]), data.file.name);
  }
  if (!hasStarted) start();
  else if (!session.isOpen && count) greet(true);
}
