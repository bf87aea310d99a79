// What a page may use, as `minorant.Player`, `minorant.Lesson` and `minorant.Answer`; and what Python's `save` uses.

import { printsOfScene } from "./export/prints.js";
import { Player } from "./player.js";
import { Lesson } from "./teaching/lesson.js";
import { Answer } from "./words/answer.js";

window.minorant = { Player, Lesson, Answer, printsOfScene };
