import assert from "node:assert/strict";

/** @type {(shape: string, rest?: Partial<Style>) => Style} */
export const styleOf = (shape, rest) => ({ shape, tone: "ink", opacity: 1, ...rest });

/** @type {(given: Partial<Layer>) => Layer} */
export const layerOf = (given) => ({ name: "", line: "", style: styleOf("dots"), since: [], until: null, sizes: null, extras: {}, columns: [], ...given });

/** @type {(low: number, high: number, rest?: Partial<Axis>) => Axis} */
export const axisOf = (low, high, rest) => ({ title: "", range: [low, high], log: false, whole: false, unknown: null, names: [], ...rest });

/** @type {(given: Partial<Panel>) => Panel} */
export const panelOf = (given) => /** @type {Panel} */ ({ title: "", slot: "main", backdrop: null, beneath: 1, layers: [], ...given });

/** @type {(found: any[], wanted: any[], tolerance?: number) => void} */
export function assertNear(found, wanted, tolerance = 1e-9) {
  const [a, b] = [found.flat(3), wanted.flat(3)];
  assert.ok(a.length === b.length && a.every((value, index) => Math.abs(value - b[index]) <= tolerance), `${a} is not ${b}`);
}
