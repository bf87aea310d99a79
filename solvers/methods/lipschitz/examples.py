"""The examples that teach the Lipschitz methods."""

from solvers.core.method import Example

TWO_SINES = {"minimize": "sin(x) + sin(10x/3)", "box": [[2.7, 7.5]], "method": "piyavskii", "tolerance": 0.01}
NARROW_WELL = {
    "minimize": "sin(x) + x^2/20 - 2.5exp(-60(x - 2.4)^2)",
    "box": [[-4, 4]],
    "method": "piyavskii",
    "tolerance": 0.01,
}
CUSP = {"minimize": "sqrt(|x - 0.3|) + sin(5x)/4", "box": [[-1, 2]], "tolerance": 0.2}
EGG_BOX = {"minimize": "sin(2x) + sin(2y) + (x^2 + y^2)/8", "box": [[-3, 3], [-3, 3]], "tolerance": 0.2}
TWO_PITS = {
    "minimize": "min(|x - 1| + |y - 1|, |x + 1| + |y + 0.5| + 0.4)/4",
    "box": [[-2.5, 2.5], [-2, 2]],
    "tolerance": 0.005,
}
CROSSED_CUSPS = {"minimize": "sqrt(|x - 0.3|) + sqrt(|y|)", "box": [[-1, 1], [-1, 1]]}
BRANIN = {"minimize": "(y - 0.129x^2 + 1.59x - 6)^2 + 9.6cos(x) + 10", "box": [[-5, 10], [0, 15]]}

EXAMPLES = (
    Example(
        "Three valleys",
        "The method leaves a valley as soon as its cones show that nothing there can beat the best value. "
        "Problem 2 of Hansen, Jaumard and Lu (1992).",
        TWO_SINES,
    ),
    Example(
        "A narrow well",
        "A local method would slide into the broad valley and stop. The cones keep every gap under suspicion until "
        "they have ruled it out, so the well cannot be missed.",
        NARROW_WELL,
    ),
    Example(
        "A sharp minimum is cheap",
        "At a kink f is nearly as steep as the cones, so each step closes a fixed share of the gap. "
        "Six digits cost fewer than twenty steps.",
        {"minimize": "|x - 1| + |sin(3x - 3)|/2", "box": [[-2, 3]], "method": "piyavskii", "tolerance": 1e-6},
    ),
    Example(
        "A loose constant is slow",
        "The three valleys again, with K = 20 where 4.3 would do. The answer is the same, but the cones are "
        "thin, and it takes about five times as many.",
        TWO_SINES | {"options": {"lipschitz": 20}},
    ),
    Example(
        "Maximising, with a slider",
        "To maximise, the cones come down from above. Move a, and watch the winning hill change.",
        {
            "maximize": "sin(2x) + a x",
            "constants": {"a": 0.1},
            "box": [[0, 9]],
            "method": "piyavskii",
            "tolerance": 0.01,
        },
    ),
    Example(
        "Guessing the constant",
        "K starts at 1, and doubles until it is twice the steepest chord seen. Each time the whole saw sinks, and "
        "what had been ruled out opens again.",
        TWO_SINES | {"options": {"lipschitz": "adaptive"}},
    ),
    Example(
        "A cusp, with lowered cones",
        "No cone fits under the cusp, but one that is lowered by ε does. Move ε: less of it needs steeper cones.",
        CUSP | {"method": "piyavskii-epsilon"},
    ),
    Example(
        "Parabolas prove six digits",
        "A parabola leans with f, so it hugs the floor of a valley. Open Steps needed to set it beside the cones.",
        TWO_SINES | {"method": "parabolas", "tolerance": 1e-6},
    ),
    Example(
        "Pyramids in an egg box",
        "Each value rules out a square: the higher the value, the larger. Open Surface to see the pyramids.",
        EGG_BOX | {"method": "outer-approximation"},
    ),
    Example(
        "Parabolas in an egg box",
        "Each paraboloid rules out a disc, uphill of its point. Sixty of them prove four digits, where the pyramids "
        "need nearly 200 for a gap of 0.2.",
        EGG_BOX | {"method": "parabolas", "tolerance": 1e-4},
    ),
    Example(
        "Pyramids with a constraint",
        "The deeper pit is not feasible. The envelope is minimised over the feasible part alone, exactly.",
        TWO_PITS | {"method": "outer-approximation", "subject_to": ["x + y <= 1"]},
    ),
    Example(
        "Dropping cones",
        "Cones that raised the envelope little fade, and their squares open again. Some places have to be evaluated "
        "twice, yet the gap still closes.",
        {
            "minimize": "(sin(2x) + sin(2y))/25 + (x^2 + y^2)/200",
            "box": [[-2, 3], [-2, 3]],
            "method": "outer-approximation-dropping",
            "tolerance": 0.03,
            "options": {"decay": 0.95},
        },
    ),
    Example(
        "A sliding cube",
        "The cube slides down the envelope until its centre is lowest. The method settles in the shallower pit, and "
        "never learns of the deeper one.",
        TWO_PITS | {"method": "outer-approximation-local", "start": [-1.5, -1], "options": {"decay": 0.5}},
    ),
    Example(
        "Branch and bound on rectangles",
        "The cones at a rectangle's corners bound it. Those on high ground are ruled out while still large; only the "
        "deepest valley is cut finely.",
        EGG_BOX | {"method": "cones-l1"},
    ),
    Example(
        "DIRECT finds three valleys",
        "Each step divides the rectangles on the lower hull: small good ones to refine, large ones to explore. "
        "Branin's function, rounded.",
        BRANIN | {"method": "direct", "tolerance": 0.001, "options": {"patience": 8}},
    ),
    Example(
        "Nested partitions backs up",
        "The region first narrows on a lesser valley. A sample outside beats it, so it backtracks and descends "
        "into the deepest one.",
        EGG_BOX
        | {"method": "nested-partitions", "tolerance": 0.1, "seed": 22, "options": {"samples": 2, "patience": 6}},
    ),
    Example(
        "Basin hopping finds the lowest of many",
        "Each step slides from a good sample to the floor of a valley. Restarts find the right part of the box, and "
        "hops try the valleys beside the best one. Nothing is proved.",
        {
            "minimize": "((x - 1)^2 + (y + 1)^2)/8 - cos(3x)cos(3y)",
            "box": [[-6, 6], [-6, 6]],
            "method": "basin-hopping",
            "start": [-5, 4],
            "seed": 11,
            "options": {"samples": 5, "patience": 20},
        },
    ),
    Example(
        "Failure: K is too small",
        "With K = 2 the cones are too flat, and they cover the well. No chord that the method sees gives that away, "
        "but a search of the slopes refutes K.",
        NARROW_WELL | {"options": {"lipschitz": 2}},
    ),
    Example(
        "Failure: the adaptive constant misses a valley",
        "The samples only graze the well, so K stops at 4, where 17 is needed. The gap closes on the wrong valley.",
        NARROW_WELL | {"options": {"lipschitz": "adaptive"}},
    ),
    Example(
        "Failure: a cusp",
        "The function is continuous, but chords near the cusp steepen without limit, so there is no K. "
        "Lowered cones can go on.",
        CUSP | {"method": "piyavskii"},
    ),
    Example(
        "Failure: a pole",
        "Interval arithmetic finds the pole, where sampling might step over it. Watch the chords across it steepen: "
        "no cone is steep enough.",
        {"minimize": "sin(3x) + 0.1/(x - 1)", "box": [[-2, 3]], "method": "piyavskii", "tolerance": 0.01},
    ),
    Example(
        "Lowered cones in two unknowns",
        "Two creases of infinite slope cross at the minimum. Lowered by ε = 0.1, cones of slope 5 fit under them, and "
        "the bound is proved.",
        CROSSED_CUSPS | {"method": "cones-l1", "options": {"epsilon": 0.1}, "tolerance": 0.25},
    ),
    Example(
        "Lowered pyramids",
        "The same creases. Open Surface: each pyramid stops ε short of f. The chart κ(ε) shows how much steeper less "
        "slack would make them.",
        CROSSED_CUSPS | {"method": "outer-approximation", "options": {"epsilon": 0.2}, "tolerance": 0.3},
    ),
    Example(
        "Sharper than any root",
        "Vanderbei's 1/log|x| is continuous, but no power of |x| bounds it. Its peak, f(0) = 0, is too thin to draw, "
        "yet the raised cones clear it. Halving ε from 0.2 to 0.1 takes K from 2.85 to 91.",
        {
            "maximize": "if(x == 0, 0, 1/log(|x|))",
            "box": [[-0.3, 0.5]],
            "method": "piyavskii-epsilon",
            "options": {"epsilon": 0.15},
            "tolerance": 0.2,
        },
    ),
    Example(
        "Pyramids from given points",
        "Four points of your own go in first, and the method goes on from their envelope. A good guess sets a low best "
        "value, so every square is larger from the outset.",
        TWO_PITS | {"method": "outer-approximation", "options": {"first_points": "1.2, 0.8; -1, -1; -1, 1; 1, -1"}},
    ),
    Example(
        "A cube that shrinks",
        "The sliding cube's start again. Now the cube begins large enough to reach the deeper pit, and is halved each "
        "time its gap is small.",
        TWO_PITS | {"method": "outer-approximation-local", "start": [-1.5, -1], "options": {"decay": 0.5, "stages": 5}},
    ),
    Example(
        "Testing chords nearby",
        "The adaptive K alone stops too low here, and misses the well. Two more values beside each new point catch its "
        "steep wall.",
        NARROW_WELL
        | {"method": "outer-approximation", "tolerance": 0.1, "options": {"lipschitz": "adaptive", "nearby": 0.2}},
    ),
)
