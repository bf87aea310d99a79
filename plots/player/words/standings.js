// The table of a race, as it stands at each tick of the clock.

import { element } from "../dom.js";
import { shortNumber } from "../format.js";
import { swatch } from "../panels/legend.js";

export class Standings {
  constructor() {
    this.root = element("div", { class: "mn-standings", "data-testid": "standings" });
  }

  /** @type {(scene: Scene, palette: Palette) => void} */
  setScene(scene, palette) {
    this.scene = scene;
    this.root.classList.toggle("mn-no-bounds", !scene.runners.some(({ bound, bounds }) => [bound, ...(bounds ?? [])].some(Number.isFinite)));
    this.root.classList.toggle("mn-no-values", !scene.measure);
    const titles = ["Method", "Status", scene.measure, "Bound", "Steps", "Oracle calls", "Time"];
    this.rows = scene.runners.map((runner) => {
      const name = element("th", { scope: "row" }, element("span", {}, swatch([runner.style], palette), runner.name));
      const cells = runner.calls === null ? [element("td", { colspan: 6 })] : titles.slice(1).map(() => element("td"));
      return { cells, root: element("tr", {}, name, ...cells) };
    });
    const head = element("tr", {}, ...titles.map((title) => element("th", { scope: "col" }, title)));
    this.outcome = element("p", { class: "mn-outcome", "data-testid": "outcome" }, scene.caption);
    this.root.replaceChildren(element("table", {}, element("thead", {}, head), element("tbody", {}, ...this.rows.map((row) => row.root))), this.outcome);
  }

  /** @param {number} tick */
  show(tick) {
    const isOver = tick >= this.scene.clock.readings.length - 1;
    this.outcome.style.visibility = isOver ? "" : "hidden"; // it keeps its room, so that nothing shifts at the end
    this.scene.runners.forEach((runner, index) => {
      const { cells, root } = this.rows[index];
      root.classList.toggle("mn-winner", isOver && this.scene.winners.includes(index));
      const texts = this.texts(runner, tick);
      texts.forEach((text, column) => (cells[column].textContent = `${text}`));
      const isDone = texts[0] !== "running";
      Object.assign(cells[0], { title: isDone ? runner.message : "" }).dataset.status = isDone ? runner.status : "";
    });
  }

  /** @type {(runner: Runner, tick: number) => (string | number)[]} */
  texts(runner, tick) {
    if (runner.calls === null) return [runner.message];
    const said = (/** @type {number} */ value) => (value === null || value === undefined ? "–" : shortNumber(value, 8));
    const step = runner.ticks.findLastIndex((each) => each <= tick);
    if (step < runner.ticks.length - 1) {
      return ["running", said(runner.values[step]), said(runner.bounds[step]), step + 1, runner.spent[step] ?? 0, ""];
    }
    const bound = runner.bound === null ? "–" : `${shortNumber(runner.bound, 15)} (${runner.bound_kind})`;
    const time = runner.seconds < 1 ? `${shortNumber(1000 * runner.seconds, 2)} ms` : `${shortNumber(runner.seconds, 2)} s`;
    return [runner.verdict, said(runner.values.at(-1)), bound, runner.steps, runner.calls, time];
  }

  reserveRoom() {
    return this.root.offsetHeight;
  }
}
