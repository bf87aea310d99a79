// Fields in which a student types, within a player that would take their keys and their focus.

import { element } from "../dom.js";
import { shortNumber } from "../format.js";
import { readNumbers, writtenNumbers } from "./numbers.js";

/** @type {<Tag extends "input" | "textarea">(tag: Tag, attributes: Attributes) => HTMLElementTagNameMap[Tag]} */
export function textField(tag, attributes) {
  const field = element(tag, { autocomplete: "off", "data-own-keys": "", ...attributes });
  for (const name of ["keydown", "click"]) field.addEventListener(name, (event) => event.stopPropagation());
  return field;
}

// It says how it has read what was typed.
/** @type {(question: Question, typed: string, onChange: (typed: string) => void) => [HTMLInputElement, HTMLElement]} */
export function numberField({ expects, within }, typed, onChange) {
  const reading = element("small", {});
  const field = textField("input", { "aria-label": "Your answer", maxlength: 500, placeholder: expects === "point" ? "A point, such as 1.25, -2/3" : "A number" });
  const show = () => {
    const numbers = readNumbers(field.value, expects);
    const precision = within ? `It counts if it is within ${shortNumber(within)}.` : "Give three digits or more.";
    const example = expects === "point" ? "Type decimals or fractions, with commas between them." : "Type a decimal or a fraction.";
    reading.textContent = numbers ? `Read as ${writtenNumbers(numbers)}. ${precision}` : field.value.trim() ? example : precision;
  };
  Object.assign(field, { value: typed, oninput: () => (show(), onChange(field.value)) });
  show();
  return [field, reading];
}
