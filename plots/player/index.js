// What a page may use, as `minorant.Player` and `minorant.Lesson`.

import { Player } from "./player.js";
import { Lesson } from "./teaching/lesson.js";

window.minorant = { Player, Lesson };
