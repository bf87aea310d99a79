// Keeps the address bar and the browser's history. Each entry has a bookmark, by which Back finds its version of the work.

/** @typedef {{ page?: string, pages: string[], parameters: Record<string, string> | null, bookmark: string, arrival: string, turn: string | null }} Address */

const LEFT_ALONE = ["step", "slide", "embed", "embed_options"]; // the player's, and Streamlit's
const push = history.pushState.bind(history);
let arrival = "";
/** @type {string | null} After Back or Forward, until the server has answered it. */
let turn = null;

// Streamlit adds an entry whenever it is told of another page than the address has. That would erase Forward if the
// news is late, and leave a trap for Back if a link is only being passed on to its own page.
history.pushState = (state, unused, address) => {
  if (turn) return;
  if (history.state?.bookmark) push(state, unused, address);
  else history.replaceState(state, unused, address);
};

// Streamlit sends the server the address that it finds after Back or Forward, so for that moment it has the bookmark.
/** @type {string | null} */
let plain = null;

function addBookmark() {
  if (plain) return;
  const address = new URL((plain = location.href));
  address.searchParams.set("turn", (turn = `${performance.now()}`));
  address.searchParams.set("bookmark", history.state?.bookmark ?? "");
  history.replaceState(history.state, "", address);
}

function removeBookmark() {
  history.replaceState(history.state, "", plain);
  plain = null;
}

// Chromium calls a window's listeners in the order in which they came, Streamlit's first. It has an earlier event.
const { navigation } = /** @type {{ navigation?: EventTarget }} */ (window);
navigation?.addEventListener("currententrychange", (event) => "navigationType" in event && event.navigationType === "traverse" && addBookmark());
addEventListener("popstate", addBookmark, true);
addEventListener("popstate", removeBookmark);
addEventListener("click", (event) => /** @type {Element} */ (event.target).closest?.("a") && (turn = null), true);

/** @param {{ data: Address }} component */
export default function ({ data }) {
  const named = location.pathname.split("/").at(-1);
  if (data.page !== (data.pages?.includes(named) ? named : "") || (turn && turn !== data.turn)) return;
  const [address, before] = [new URL(location.href), new URLSearchParams(location.search)];
  const hasArrived = data.arrival !== arrival;
  if (data.parameters || hasArrived) {
    const others = [...before].filter(([key]) => LEFT_ALONE.includes(key));
    address.search = `${new URLSearchParams([...Object.entries(data.parameters ?? {}), ...others])}`;
  }
  const isNew = data.bookmark !== history.state?.bookmark;
  const isAnotherPlace = isNew && (address.href !== location.href || !Object.keys(data.parameters ?? {}).length);
  const { spell, pausing } = document.body.dataset; // see haste.js
  const isStillTyping = spell && spell === history.state?.spell;
  if (isAnotherPlace && !hasArrived && !isStillTyping) push({ bookmark: data.bookmark, spell: pausing }, "", address);
  else if (isNew || address.href !== location.href) history.replaceState({ bookmark: data.bookmark, spell: isStillTyping && pausing }, "", address);
  [arrival, turn] = [data.arrival, null];
}
