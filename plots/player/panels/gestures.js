// What a mouse, a pen or fingers do on a picture, in the picture's own pixels.

export const HASTE = 150; // milliseconds after a change by hand, within which another is likely
const CLICK = 4; // pixels that a press may travel and still be a click

/** @type {(root: HTMLElement, event: MouseEvent) => Point} */
export function pixelOf(root, { clientX, clientY }) {
  const { left, top, width } = root.getBoundingClientRect();
  return [clientX - left, clientY - top].map((offset) => (offset * root.offsetWidth) / width); // presenting enlarges everything
}

/** @type {(root: HTMLElement, gestures: Gestures) => void} */
export function listenForGestures(root, { click, drag, drop, zoom, hover }) {
  /** @type {Map<number, Point>} */
  const pressed = new Map();
  let [first, isClick] = [[0, 0], false];
  root.onpointerdown = (event) => {
    if (event.button !== 0) return;
    root.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, (first = pixelOf(root, event)));
    isClick = pressed.size === 1;
  };
  root.onpointermove = (event) => {
    const [from, to] = [pressed.get(event.pointerId), pixelOf(root, event)];
    if (!from) return hover(to);
    isClick &&= Math.hypot(to[0] - first[0], to[1] - first[1]) < CLICK;
    if (isClick) return;
    hover(null);
    pressed.set(event.pointerId, to);
    const other = [...pressed.values()].find((pixel) => pixel !== to);
    if (!other) return drag(from, to);
    const apart = (/** @type {Point} */ [x, y]) => Math.max(Math.hypot(x - other[0], y - other[1]), 1);
    zoom(apart(to) / apart(from), other);
  };
  root.onpointerup = root.onpointercancel = (event) => {
    if (!pressed.delete(event.pointerId) || event.type === "pointercancel") return;
    const pixel = pixelOf(root, event);
    (isClick ? click : drop)?.(pixel);
    if (isClick) hover(pixel); // a finger cannot hover, so it taps
  };
  root.onpointerleave = (event) => event.pointerType !== "touch" && hover(null);
  root.onwheel = (event) => {
    // A pinch on a touchpad comes as a wheel with Ctrl. Where there is nothing to zoom out of, the page scrolls.
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    if (zoom(Math.exp(-Math.min(Math.max(pixels, -600), 600) / 400), pixelOf(root, event)) || event.ctrlKey) event.preventDefault();
  };
}
