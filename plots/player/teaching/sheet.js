// Homework: a student's name and answers. The browser keeps them, and they are saved as a file for the lecturer.

import { handOver } from "../browser.js";
import { element } from "../dom.js";
import { numberField, textField } from "./fields.js";
import { readNumbers } from "./numbers.js";

const FORMAT = 1; // of what the browser keeps, and of the file: see solvers/teaching/homework/answers.py

/** @type {(name: string) => string} */
const plainName = (name) => name.normalize("NFKC").toLowerCase().trim().split(/\s+/).join(" ");

// Counted from 0, by the hash FNV-1a. solvers/teaching/variants.py must agree.
/** @type {(name: string, count: number) => number} */
export function variantFor(name, count) {
  const code = new TextEncoder().encode(plainName(name)).reduce((code, byte) => Math.imul(code ^ byte, 0x01000193), 0x811c9dc5);
  return ((code ^ (code >>> 16)) >>> 0) % count;
}

export class Sheet {
  // Answers are kept under each name, so that students may share a computer.
  /** @type {{ name: string, sheets: [name: string, answers: Record<string, string | number>][] }} */
  kept = { name: "", sheets: [] };
  isKept = true;
  isUnreadable = false; // what is kept is damaged, or of a later format

  /** @param {PackedLesson} lesson @param {() => void} onName */
  constructor(lesson, onName) {
    this.lesson = lesson;
    this.onName = onName;
    this.place = `minorant answers ${lesson.homework}`;
    this.recall();
    /** @type {string} */
    this.name = this.kept.name;
    const commit = () => this.rename(field.value.trim()) && onName();
    const field = textField("input", { "aria-label": "Your name", placeholder: "Your name", maxlength: 100, value: this.name, onchange: commit });
    this.status = element("small", { role: "status" });
    this.saving = element("button", { onclick: () => this.save() }, "Save answers");
    const start = element("button", { class: "mn-start", onclick: commit }, "Start");
    this.root = element("div", { class: "mn-sheet" }, field, start, this.saving, this.status);
    this.showStatus();
  }

  get variant() {
    return variantFor(this.name, this.lesson.variants.length);
  }

  get answers() {
    return this.kept.sheets.find(([name]) => name === plainName(this.name))?.[1] ?? {};
  }

  // Another tab may have written since.
  recall() {
    if (!this.isKept) return;
    let [text, isSound] = [/** @type {string | null} */ (null), false];
    try {
      text = localStorage.getItem(this.place);
      const kept = JSON.parse(text);
      isSound = kept.format <= FORMAT && typeof kept.name === "string" && kept.sheets.every(Array.isArray);
      if (isSound) this.kept = kept;
    } catch {
      // If nothing can be stored, `keep` finds that out.
    }
    this.isUnreadable = text !== null && !isSound;
    this.isKept = !this.isUnreadable;
  }

  /** @param {Record<string, string | number>} answers */
  keep(answers) {
    const own = plainName(this.name);
    this.kept = { name: this.name, sheets: [...this.kept.sheets.filter(([name]) => name !== own), [own, answers]] };
    try {
      if (!this.isUnreadable) localStorage.setItem(this.place, JSON.stringify({ ...this.kept, format: FORMAT }));
    } catch {
      this.isKept = false;
    }
    this.showStatus();
  }

  /** @param {string} name */
  rename(name) {
    if (name === this.name) return false;
    this.recall();
    const [before, answers, answered] = [this.name, this.answers, this.answered.length];
    this.name = name;
    this.keep(this.answers);
    if (answered && !this.answered.length) {
      const take = element("button", { onclick: () => (this.keep(answers), this.onName()) }, "Use them");
      this.status.append(` Earlier answers are kept under “${before}”. `, take);
    }
    return true;
  }

  /** @type {(index: number, answer: string | number) => void} */
  put(index, answer) {
    this.recall();
    this.keep({ ...this.answers, [index + 1]: answer });
  }

  /** @returns {[slide: number, question: Question][]} */
  get questions() {
    return this.lesson.variants[0].flatMap(({ question }, index) => (question && typeof question === "object" ? [[index + 1, question]] : []));
  }

  get answered() {
    return this.questions.filter(([slide]) => `${this.answers[slide] ?? ""}`.trim());
  }

  showStatus() {
    const variant = this.lesson.variants.length > 1 ? `Variant ${this.variant + 1}. ` : "";
    const asking = `Type your full name${variant && ": it chooses your numbers"}. When you have answered, save the file and hand it in.`;
    const keeping = this.isKept ? "" : " This browser cannot keep them, so save before you leave.";
    this.status.textContent = this.name ? `${variant}${this.answered.length} of ${this.questions.length} answered.${keeping}` : asking;
    if (this.isUnreadable) this.status.append(" The answers that this browser kept are damaged, or of a later version. They are left as they are.");
    this.root.toggleAttribute("data-unnamed", !this.name);
  }

  // What the student answers this slide's question with.
  /** @type {(index: number, question: Question, prose: Prose) => Child[]} */
  fields(index, question, prose) {
    const [given, put] = [this.answers[index + 1] ?? "", (/** @type {string | number} */ answer) => this.put(index, answer)];
    if (question.expects) return numberField(question, `${given}`, put);
    if (!question.choices?.length) {
      const field = textField("textarea", { "aria-label": "Your answer", rows: 4, maxlength: 2000, oninput: () => put(field.value) });
      return [Object.assign(field, { value: given })];
    }
    const press = (/** @type {string | number} */ chosen) => buttons.forEach((button, place) => button.setAttribute("aria-pressed", `${place + 1 === chosen}`));
    const buttons = question.choices.map((text, place) => element("button", { onclick: () => (put(place + 1), press(place + 1)) }, ...prose.line(text)));
    press(given);
    return buttons;
  }

  // What is not read as numbers goes as it was typed: the grader knows formulas.
  save() {
    this.recall();
    const answers = this.answered.map(([slide, { expects }]) => {
      const numbers = expects && readNumbers(`${this.answers[slide]}`, expects);
      return [slide, numbers ? (expects === "point" ? numbers : numbers[0]) : this.answers[slide]];
    });
    const { name, lesson } = this;
    const file = { format: FORMAT, answers_to: lesson.homework, lesson: lesson.title, name, variant: this.variant + 1, saved: new Date().toISOString(), answers: Object.fromEntries(answers), asked: lesson.asked };
    handOver(new Blob([JSON.stringify(file, null, 1)], { type: "application/json" }), `answers ${name}.json`.replace(/[^\p{L}\p{N}\p{M}.]+/gu, "-"));
    const blanks = this.questions.map(([slide]) => slide).filter((slide) => !(slide in file.answers));
    this.showStatus();
    this.status.append(` Saved. ${blanks.length ? `Still blank: slide ${blanks.join(", ")}.` : "Now hand the file in."}`);
  }
}
