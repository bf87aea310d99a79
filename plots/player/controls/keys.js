// What the keys do. A clicker sends Page Down and Page Up, and from its other buttons B or a full stop, and F5 or Escape.

import { SolidPicture } from "../solid/solid.js";

const KEY_TURN = 0.15; // radians
const KEY_ZOOM = 1.6;

/** @type {(player: Player, event: KeyboardEvent) => void} */
export function pressKey(player, event) {
  const { projector } = player;
  const whilePresenting = {
    b: () => projector.toggleBlank(),
    ".": () => projector.toggleBlank(),
    F5: () => player.toggle(),
    Escape: () => projector.set(false),
  };
  const { picture } = player.gallery.fixed.main;
  /** @type {(across: number, down: number) => void} */
  const turn = (across, down) => picture instanceof SolidPicture && picture.turn(across, down);
  const turning = {
    ArrowLeft: () => turn(-KEY_TURN, 0),
    ArrowRight: () => turn(KEY_TURN, 0),
    ArrowUp: () => turn(0, -KEY_TURN),
    ArrowDown: () => turn(0, KEY_TURN),
  };
  /** @type {Record<string, () => void>} */
  const actions = {
    ArrowLeft: () => player.nudge(-1),
    ArrowRight: () => player.nudge(1),
    PageUp: () => player.nudge(-1),
    PageDown: () => player.nudge(1),
    Home: () => player.seek(0),
    End: () => player.seek(Infinity),
    " ": () => player.toggle(),
    f: () => projector.set(!projector.isOn),
    "+": () => picture?.zoomOnAction(KEY_ZOOM),
    "-": () => picture?.zoomOnAction(1 / KEY_ZOOM),
    ...player.ownKeys,
    ...(projector.isOn && whilePresenting),
    ...(event.shiftKey && picture instanceof SolidPicture && turning),
  };
  const isTheControls = /** @type {Element} */ (event.target).matches(event.key === " " ? "button, select, [type=checkbox]" : "select");
  if (!player.scene || !(event.key in actions) || isTheControls || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  actions[event.key]();
}
