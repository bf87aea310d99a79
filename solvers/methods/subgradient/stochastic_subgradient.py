"""The stochastic subgradient method: x ← P(x − t·g), where g is right only on average.

If f is a sum of m terms, g is m times the subgradient of one of them, drawn at random. The points jitter, by an amount
that shrinks with t. Their running average, weighted by t, settles.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Halt, Phase, Status, Steps, Trouble
from solvers.common.wording import Voice, call, number, vector
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Choice, Number
from solvers.methods.subgradient.parts.endings import explains_ending
from solvers.methods.subgradient.parts.rules import Constant, Divergent
from solvers.methods.subgradient.parts.sampling import sum_in
from solvers.methods.subgradient.parts.step import Move, SubgradientStep
from solvers.numerics.feasible import FeasibleSet, linear_equalities
from solvers.numerics.reach import size_of
from solvers.problems import Optimization


@explains_ending
def stochastic_subgradient(
    task: Task[Optimization], rule: str, step: float | None, decay: str, batch: int, noise: float | None
) -> Steps["SampledStep"]:
    project, sample = FeasibleSet(task.problem, task.oracle).project, Sampler(task, batch, noise)
    first = step or size_of(task.problem) / (20 if rule == "constant" else 5) / sample.typical_size()
    sizes = Constant(first) if rule == "constant" else Divergent(first, decay)
    x = average = project(task.problem.start)
    k, total = 1, 0.0
    while True:
        fx = task.oracle.value(x)  # only for the record: the steps never use it
        g, source = sample(x)
        t = sizes.step_size(k, fx, 0.0)
        x_next = project(z := x - t * g)
        total += t
        average = average + t / total * (x - average)
        move = Move(x, fx, g, t, z, x_next)
        yield SampledStep(x=x, value=fx, slope=g, move=move, source=source, average=average, **sizes.record)
        k, x = k + 1, x_next


class Sampler:
    def __init__(self, task: Task[Optimization], batch: int, noise: float | None) -> None:
        self.task, problem = task, task.problem
        with task.oracle.uncounted():
            self.terms = sum_in(problem.objective) if noise is None else None
        self.batch = min(batch, self.terms.length) if self.terms else batch
        self.noise = problem.scale.slope if noise is None else noise
        if self.terms is None and noise is None:
            task.notices.append(
                f"f is no sum of terms, so its slopes get random errors of size {number(self.noise, 3)}."
            )

    def __call__(self, x: Vector) -> tuple[Vector, str]:
        """The estimate, and where it came from."""
        oracle, random, terms = self.task.oracle, self.task.random, self.terms
        if terms is None:
            error = self.noise / math.sqrt(self.batch) * random.normal(size=len(x))
            return oracle.subgradient(x) + error, "With noise added, the slope"
        chosen = np.sort(random.choice(terms.length, self.batch, replace=False))
        g = oracle.counted(terms.estimate, "gradient")(x, chosen)
        if not np.isfinite(g).all():
            raise Halt(Trouble(Status.UNDEFINED, f"A term has no finite slope at {vector(x)}. Keep away from it.", x))
        which = f"{terms.noun} {chosen[0] + 1}" if self.batch == 1 else f"{self.batch} {terms.noun}s"
        return g, f"The estimate from {which} of {terms.length:,}"

    def typical_size(self) -> float:
        """Of an estimate, from a few at the start."""
        return float(np.linalg.norm([self(self.task.problem.start)[0] for _ in range(4)])) / 2 or 1.0


@dataclass(frozen=True, kw_only=True)
class SampledStep(SubgradientStep):
    source: str
    average: Vector  # of the points so far, weighted by their step sizes

    @property
    def goes_against_g(self) -> bool:
        return False

    def quantities(self, sense: int) -> dict[str, Any]:
        return super().quantities(sense) | {"average": self.average}

    def narrate(self, say: Voice) -> list[Phase]:
        assert self.move is not None
        asked = f"{call('f', self.x)} = {say.value(self.value)}. {self.source} is g = {say.slope(self.slope)}."
        moved = f"The step {self.arrival()}. The running average is {vector(self.average)}."
        return [
            Phase("ask", asked),
            Phase("length", f"{self.reason} = {number(self.move.size)}."),
            Phase("move", moved),
        ]


STOCHASTIC_SUBGRADIENT = Method(
    name="stochastic-subgradient",
    title="Stochastic subgradient",
    solve=stochastic_subgradient,
    takes=Optimization,
    needs=(linear_equalities,),
    options=(
        Choice(
            "rule",
            "Step rule",
            "A constant step leaves a cloud of points. Shrinking steps settle.",
            "divergent",
            choices={"constant": "Constant: t = M", "divergent": "Divergent series: t = M/k or M/√k"},
        ),
        Number(
            "step", "First step size M", "The first step is M·g. By default it suits the problem's size.", None, above=0
        ),
        Choice(
            "decay",
            "Decay",
            "1/√k suits any convex f; 1/k is quicker for a strongly convex one, if M is large enough.",
            "1/sqrt(k)",
            only_with=("rule", ("divergent",)),
            choices={"1/k": "1/k", "1/sqrt(k)": "1/√k"},
        ),
        Number("batch", "Batch", "How many terms each step draws.", 1, least=1, below=1e6, whole=True),
        Number(
            "noise",
            "Noise",
            "If given, g is the true subgradient plus normal errors of this size. Otherwise terms are drawn.",
            None,
            least=0,
            if_empty=lambda settings: "draw terms",
        ),
    ),
    max_steps=500,
    is_random=True,
    pseudocode=(
        Line("repeat", "from x = the start, repeat"),
        Line("ask", "g ← the slope of a random term, scaled", 1),
        Line("length", "t ← the rule's step size", 1),
        Line("move", "x ← x − t·g, projected; average it", 1),
    ),
    explanation=Explanation(
        idea="If $f$ is a sum of many terms, ask only one, drawn at random. Its slope, times their number, is right on "
        "average, and costs a fraction of the whole. Each seed takes another path. A constant step leaves a cloud "
        "round the minimum, and the running average of the points settles within it.",
        guarantee="If $f$ is convex, the mean error of the running average is at most "
        "$(R^2 + \\sum t_i^2\\, E\\|g_i\\|^2) \\,/\\, (2 \\sum t_i)$, for a start at a distance $R$ from a minimiser. "
        "A single run can do worse.",
        failure="It has no test of convergence. With a constant step it never settles, and on a quadratic too long a "
        "step diverges.",
        reference="H. Robbins and S. Monro, Annals of Mathematical Statistics 22 (1951); A. Nemirovski, A. Juditsky, "
        "G. Lan and A. Shapiro, SIAM Journal on Optimization 19 (2009).",
    ),
)
