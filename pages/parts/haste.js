// Makes hasty hands safe: a double click does one thing, and a link waits for the text that was typed just before it.

const ONCE_ONLY = "[data-testid=stButton] button, [data-testid=stDownloadButton] button, .once-only";
const LINKS = "a[href]:not([target=_blank], [download])";
const DOUBLE = { milliseconds: 450, pixels: 5 };
const LONGEST_WAIT = 2500; // milliseconds: text that ends as it began is not sent, and a run may be long

const PAUSE = 400; // milliseconds after which a formula's field sends its text unasked

const LIVE = "[class*=st-key-live-]";

// A spell of typing lasts until its text has been entered and answered. keeper.js makes it one step of Undo, and
// address.js one of Back: what comes in `data-spell` replaces what came while that spell was `data-pausing`.
const spell = document.body.dataset;
const endSpell = () => delete spell.spell;

function beginSpell() {
  const name = (spell.spell = `${performance.now()}`);
  // Whatever comes before the first pause answers the spell before.
  setTimeout(() => spell.spell === name && document.querySelector(`${LIVE} [data-typing]`) && (spell.pausing = name), PAUSE);
}

let [typedAt, answeredAt] = [0, 0];
let isUnanswered = false; // text has been entered, and the page has yet to be drawn with it
let [isTaken, deadline] = [false, 0];
/** @type {HTMLElement | null} */
let heldLink = null;
/** @type {PointerEvent | null} */
let lastPress = null;

/** @param {Event} event */
const targetOf = (event) => (event.target instanceof Element ? event.target : document.body);

/** @param {Event} event */
function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** @param {Element} field */
const isSent = (field) => Boolean(field.closest(LIVE)) && answeredAt > typedAt + PAUSE;

/** @param {Event} event */
function type(event) {
  if (targetOf(event).matches(`${LIVE} :not([data-typing])`)) beginSpell();
  targetOf(event).setAttribute("data-typing", "");
  typedAt = performance.now();
  noteHalfTyped();
}

// For app.css, where a `:has` on the body would restyle the whole page at every drawing of the player.
/** @returns {void} */
function noteHalfTyped() {
  document.body.toggleAttribute("data-half-typed", Boolean(document.querySelector(`${LIVE} [data-typing]`)));
}

/** @type {(event: Event) => void} */
function enter(event) {
  if (!targetOf(event).hasAttribute("data-typing")) return;
  targetOf(event).removeAttribute("data-typing");
  delete spell.pausing;
  noteHalfTyped();
  if (isSent(targetOf(event))) return void endSpell();
  [isTaken, deadline] = [false, performance.now() + LONGEST_WAIT];
  if (!isUnanswered) awaitAnswer();
}

/** @returns {void} */
function awaitAnswer() {
  const isDrawn = isTaken && document.querySelector("[data-test-script-state=notRunning]");
  isUnanswered = !isDrawn && performance.now() < deadline;
  if (isUnanswered) return void setTimeout(awaitAnswer, 30);
  if (!document.querySelector(`${LIVE} [data-typing]`)) endSpell();
  const link = heldLink;
  heldLink = null;
  link?.click();
}

/** @param {MouseEvent} event */
function click(event) {
  const link = /** @type {HTMLElement} */ (targetOf(event).closest(LINKS));
  if (event.detail > 1 && (link || targetOf(event).closest(ONCE_ONLY))) return swallow(event);
  if (!link || !isUnanswered || event.ctrlKey || event.metaKey) return;
  swallow(event);
  heldLink = link;
}

// A picture picks at the press of a pointer, which does not count its clicks.
/** @param {PointerEvent} event */
function press(event) {
  const before = lastPress;
  lastPress = event;
  if (!before || !event.isPrimary || !targetOf(event).closest(".mn-picture") || targetOf(event).closest("button")) return;
  const distance = Math.hypot(event.clientX - before.clientX, event.clientY - before.clientY);
  if (event.timeStamp - before.timeStamp < DOUBLE.milliseconds && distance < DOUBLE.pixels) event.stopImmediatePropagation();
}

const isText = (/** @type {Event} */ event) => targetOf(event).matches("[data-testid=stTextInputField], textarea:not([data-own-keys]), .grid input, .sketch input");
addEventListener("input", (event) => isText(event) && type(event), true);
addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey || !targetOf(event).matches("textarea")) && enter(event), true);
addEventListener("focusout", enter, true);
addEventListener("click", click, true);
addEventListener("pointerdown", press, true);
const hasUnsentText = () => document.querySelector("[data-held]") || ![...document.querySelectorAll("[data-typing]")].every(isSent);
addEventListener("beforeunload", (event) => hasUnsentText() && event.preventDefault());

// Streamlit calls this each time that the server has made the changes that it was sent.
export default function () {
  answeredAt = performance.now();
  noteHalfTyped(); // the field may have gone
  if (isUnanswered && !isTaken) [isTaken, deadline] = [true, performance.now() + LONGEST_WAIT];
}
