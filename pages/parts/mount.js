// Joins the player to Streamlit, which calls this again whenever the scene or the theme changes.

/**
 * @typedef {{ assets: string[], scene: string, arrival: [string, number | null], lesson?: boolean, answer?: boolean, preview?: boolean, picks?: boolean, queues?: boolean, shares?: boolean, offer?: string | null }} Data
 * @typedef {(name: string, value: unknown) => void} Report
 * @typedef {HTMLElement & { player?: Player | Lesson, answer?: Answer, shifts?: ResizeObserver, onEnter?: (event: KeyboardEvent) => void, report: Report, isGone: boolean, addressing?: number, arrival?: string }} Host
 */

const LONGEST_HOLD = 250; // milliseconds
const NOT_LOADED = "The player could not be loaded from the server. Reload the page.";

/** @param {string} address */
function loadAsset(address) {
  window.minorantAssets ??= new Map();
  if (!window.minorantAssets.has(address)) {
    const isStyle = address.includes(".css");
    const tag = document.createElement(isStyle ? "link" : "script");
    Object.assign(tag, isStyle ? { rel: "stylesheet", href: address } : { src: address });
    const loading = new Promise((resolve, reject) => Object.assign(tag, { onload: resolve, onerror: reject }));
    window.minorantAssets.set(address, loading);
    loading.catch(() => window.minorantAssets.delete(address));
    document.head.append(tag);
  }
  return window.minorantAssets.get(address);
}

/** @param {Host} host */
function isDark(host) {
  const context = document.createElement("canvas").getContext("2d");
  context.fillStyle = getComputedStyle(host).getPropertyValue("--st-background-color");
  return parseInt(context.fillStyle.slice(3, 5), 16) < 128;
}

// The place in a run or a lesson is the browser's to know, so it is the browser that keeps it in the address.
/** @type {(host: Host, name: string, place: number | null) => void} */
function keepInAddress(host, name, place) {
  clearTimeout(host.addressing);
  host.addressing = window.setTimeout(() => {
    if (host.querySelector("[data-ahead]")) return; // the address is still that of the run before
    const address = new URL(location.href);
    place !== null ? address.searchParams.set(name, `${place}`) : address.searchParams.delete(name);
    if (address.href !== location.href) history.replaceState(history.state, "", address);
  }, 300);
}

/** @type {(host: Host, data: Data) => Player | Lesson} */
function makePlayer(host, data) {
  if (data.lesson) return new window.minorant.Lesson(host, { onShow: (index) => keepInAddress(host, "slide", index ? index + 1 : null) });
  return new window.minorant.Player(host, {
    preview: data.preview,
    onPick: data.picks && ((picked) => (data.queues ? window.minorantKeeper.send : host.report)("pick", picked)),
    onDrag: data.offer === undefined ? undefined : (wish) => window.minorantKeeper.send("drag", wish),
    onShare: data.shares && ((step) => host.report("share", String(step))),
    onShow: (step) => keepInAddress(host, "step", step || /** @type {Player} */ (host.player).scene.opening ? step : null),
  });
}

// The picture comes first: a formula's Enter is held back, briefly, since Streamlit's rerun would keep the browser busy.
/** @type {(host: Host, event: KeyboardEvent) => Promise<void>} */
async function drawAhead(host, event) {
  const input = /** @type {HTMLInputElement} */ (event.target);
  const field = event.key === "Enter" && event.isTrusted && !event.isComposing && /st-key-live-(\w+)/.exec(input.closest?.("[class*=st-key-live-]")?.className)?.[1];
  const { live } = /** @type {Player} */ (host.player);
  if (!field || !live.offer?.typing.draft || !document.querySelector("[data-test-script-state=notRunning]")) return;
  event.stopPropagation();
  const hold = new AbortController();
  input.toggleAttribute("data-held", true); // until then its text is unsent, as haste.js must know
  hold.signal.onabort = () => input.removeAttribute("data-held");
  const release = () => hold.signal.aborted || (hold.abort(), input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true })));
  // Whatever the visitor does next must come after it.
  for (const name of ["keydown", "pointerdown"]) addEventListener(name, release, { capture: true, signal: hold.signal });
  setTimeout(release, LONGEST_HOLD);
  await live.foresee(field, input.value);
  requestAnimationFrame(() => setTimeout(release));
}

// A message that appears above the player leaves it less room.
/** @param {Host} host */
function followShifts(host) {
  const shifts = new ResizeObserver(() => requestAnimationFrame(() => host.player?.resized()));
  shifts.observe(host.closest("[data-testid=stMainBlockContainer]") ?? host);
  return shifts;
}

/** @param {{ data: Data, parentElement: Host, setTriggerValue: Report }} component */
export default function ({ data, parentElement: host, setTriggerValue }) {
  Object.assign(host, { report: setTriggerValue, isGone: false });
  Promise.all(data.assets.map(loadAsset)).then(
    () => {
      if (host.isGone || data.scene === undefined) return;
      if (host.firstChild?.nodeValue === NOT_LOADED) host.replaceChildren();
      if (data.answer) return (host.answer ??= new window.minorant.Answer(host)).load(data.scene);
      const [arrival, asked] = data.arrival;
      const place = arrival === host.arrival ? null : asked;
      // Play may have been pressed straight after typing, before the new run came.
      const playing = arrival === host.arrival && host.player instanceof window.minorant.Player && host.player.isPlaying ? host.player : null;
      host.arrival = arrival;
      host.player ??= makePlayer(host, data);
      if (data.offer !== undefined) document.addEventListener("keydown", (host.onEnter ??= (event) => drawAhead(host, event)), true);
      host.shifts ??= followShifts(host);
      host.player.setDark(isDark(host));
      host.player.load(data.scene, place && data.lesson ? place - 1 : place, JSON.parse(data.offer ?? "null")).then(() => playing === host.player && playing?.isPlaying === false && playing.play());
    },
    () => (host.textContent = NOT_LOADED),
  );
  return () => {
    host.isGone = true;
    clearTimeout(host.addressing);
    document.removeEventListener("keydown", host.onEnter, true);
    host.shifts?.disconnect();
    host.player?.destroy();
    host.answer?.destroy();
    host.player = host.answer = host.shifts = null;
  };
}
