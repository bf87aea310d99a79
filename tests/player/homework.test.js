import assert from "node:assert/strict";
import { test } from "node:test";

import { readNumbers } from "../../plots/player/teaching/numbers.js";
import { variantFor } from "../../plots/player/teaching/sheet.js";

test("a name gives the variant that the grader expects", () => {
  assert.equal(variantFor("  JOSÉ   Núñez", 24), 2);
});

test("numbers and points are read as students write them", () => {
  for (const typed of ["-1.5", "−1,5", "x = -3/2", "(-15e-1)", "- 3 / 2"]) assert.deepEqual(readNumbers(typed, "number"), [-1.5], typed);
  for (const typed of ["1.5, -2", "(1,5; -2)", "[1.5 -2]", "x = 3/2, y = −2", "x1 = (1.5,-2)"]) assert.deepEqual(readNumbers(typed, "point"), [1.5, -2], typed);
  for (const typed of ["", "1/0", "1 2", "1,2,3", "sqrt(2)", "0x10"]) assert.equal(readNumbers(typed, "number"), null, typed);
});
