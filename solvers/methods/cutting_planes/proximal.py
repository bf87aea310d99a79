"""The proximal bundle method: minimise the cuts' model plus a bowl, ‖x − centre‖²/(2α), that keeps the step short.

The centre moves only when f falls by a fair share of what the model promised (a serious step). Otherwise the new cut
mends the model, and the centre stays (a null step). A curved constraint is walled off in the subproblem, and steps
are judged by the exact penalty f + t·violation, with t kept above the walls' multipliers.
"""

import math
from collections.abc import Sequence

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.box import Box
from solvers.common.records import Ending, Status, Steps
from solvers.common.wording import number
from solvers.core.endings import gap_stuck
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.cutting_planes.parts.bundle import Bundle, Trial
from solvers.methods.cutting_planes.parts.bundle_step import BundleStep, Verdict
from solvers.methods.cutting_planes.parts.inquiry import Answer, Inquiry
from solvers.methods.cutting_planes.parts.proximity import Proximity
from solvers.numerics.cuts import Cut
from solvers.numerics.feasible import linear_equalities
from solvers.numerics.reach import has_run_away, size_of, unbounded
from solvers.problems import Optimization

SERIOUS = 0.1  # the share of the promised decrease that moves the centre


def proximal_bundle(
    task: Task[Optimization], step: float | None = None, max_cuts: int | None = None
) -> Steps[BundleStep]:
    run = BundleRun(task, step, max_cuts)
    while True:
        run.solve()
        ending = run.ending()
        yield run.record(*run.make_room())
        if ending:
            return ending
        run.ask_at_trial()


class BundleRun(Inquiry):
    def __init__(self, task: Task[Optimization], step: float | None = None, max_cuts: int | None = None) -> None:
        super().__init__(task)
        self.bundle = Bundle(self.feasible, max_cuts or 2 * task.problem.size + 10)
        self.answer = self.centre = self._ask_and_cut(self.start)
        steepness = math.hypot(*self.centre.cuts[0].slope * self.bundle.units)
        self.proximity = Proximity((step or size_of(task.problem) / (4 if task.problem.box else 1)) / (steepness or 1))
        self.trial: Trial | None = None
        self.verdict: Verdict | None = None
        self.penalty, self.floor = 0.0, -math.inf

    def ask_at_trial(self) -> None:
        assert self.trial is not None
        promised, before = self.promised, self.merit(self.centre)
        self.answer = self._ask_and_cut(self.trial.x)
        ratio = (before - self.merit(self.answer)) / promised if promised > 0 else 0.0
        self.verdict = Verdict(self.trial.height, promised, ratio, is_serious=ratio >= SERIOUS)
        if self.verdict.is_serious:
            self.centre = self.answer
            self.proximity.after_serious_step(ratio)
        elif promised > 0:
            error = self.centre.value - float(self.answer.cuts[0].at(self.centre.x))
            self.proximity.after_null_step(ratio, error / promised)

    def solve(self) -> None:
        """A small promise may mean only that α is small. So α grows until the promise is larger, or the gap closes."""
        for _ in range(40):
            self.trial = None if self.refuted else self.bundle.minimise(self.centre.cuts[0], self.proximity.alpha)
            if self.trial is None:
                break
            self.penalty = max(self.penalty, 2 * self._price_of_curved_walls(self.trial))
            floor = self.trial.aggregate.least_on(self.region)
            self.floor = max(self.floor, floor) if self.problem.box else floor
            if self.is_solved or self.promised > self.task.tolerance / 2 or self.centre.wall:
                break
            self.proximity.alpha *= 10

    @property
    def promised(self) -> float:
        assert self.trial is not None
        return self.merit(self.centre) - self.trial.height

    def merit(self, answer: Answer) -> float:
        return answer.value + (self.penalty * answer.wall.value if answer.wall else 0)

    @property
    def region(self) -> Box:
        """Where the stopping test looks: the box, or else as far around the centre as the problem seems to reach."""
        reach = max(size_of(self.problem), math.dist(self.start, self.centre.x))
        return self.problem.box or Box(self.centre.x - reach, self.centre.x + reach)

    @property
    def is_solved(self) -> bool:
        return self.best - self.floor <= self.task.tolerance

    def ending(self) -> Ending | None:
        if has_run_away(self.problem, self.best_point):
            return unbounded(self.problem, self.best_point, self.best)
        if self.trial and not self.is_solved and not np.array_equal(self.trial.x, self.answer.x):
            return None
        if refuted := self.refuted or self.hypothesis.test_on_sample(self.region):
            return refuted
        if not self.is_solved:
            return (
                gap_stuck(self.best - self.floor) if self.best < math.inf else self.feasible.no_room(self.bundle.cuts)
            )
        if self.problem.box:
            return self.closed_on(min(self.floor, self.best))
        claim = (
            f"no point within {number(self.region.widths[0] / 2, 3)} of the centre is better by more than the tolerance"
        )
        return Ending(Status.CONVERGED, f"The cuts show that {claim}. {self.hypothesis.grounds}")

    def make_room(self) -> tuple[Sequence[Cut], Cut | None]:
        return self.bundle.make_room(self.trial) if self.trial else ((), None)

    def record(self, dropped: Sequence[Cut], average: Cut | None) -> BundleStep:
        answer, trial = self.answer, self.trial
        return BundleStep(
            x=answer.x,
            value=answer.value,
            bound=min(self.floor, self.best) if self.problem.box and trial else None,
            proved=self.hypothesis.proved,
            answer=answer,
            expected=self.verdict.expected if self.verdict else None,
            verdict=self.verdict,
            centre=self.centre,
            next=trial.x if trial else None,
            alpha=trial.alpha if trial else math.nan,
            promised=self.promised if trial else math.nan,
            dropped=tuple(dropped),
            average=average,
        )

    def _ask_and_cut(self, x: Vector) -> Answer:
        answer = self.ask(x, always_cut_f=True)
        for cut in answer.cuts:
            self.bundle.cuts.add(cut)
        return answer

    def _price_of_curved_walls(self, trial: Trial) -> float:
        linear = len(self.feasible.linear)
        return float(trial.weights[linear:] @ self.bundle.cuts.are_walls[linear:])


PROXIMAL_BUNDLE = Method(
    name="proximal-bundle",
    title="Proximal bundle method",
    solve=proximal_bundle,
    takes=Optimization,
    needs=(linear_equalities,),
    options=(
        Number("step", "First length", "It sets the first α. By default it suits the box or the start.", None, above=0),
        Number(
            "max_cuts",
            "Most cuts",
            "When the bundle is full, an idle cut goes, or two are averaged. By default, 10 plus 2 for each unknown.",
            None,
            above=1,
            whole=True,
        ),
    ),
    max_steps=2000,
    pseudocode=(
        Line("repeat", "from y = c = the start, repeat"),
        Line("ask", "ask for f(y) and a subgradient g", 1),
        Line("cut", "add the cut f(y) + g·(x − y)", 1),
        Line("judge", "if f fell enough, c ← y; adapt α", 1),
        Line("solve", "y ← argmin model + ‖x − c‖²/2α", 1),
        Line("stop", "until the cuts allow no real gain"),
    ),
    explanation=Explanation(
        idea="The model is good only near its cuts, so add a bowl $\\|x - c\\|^2/2\\alpha$ around a centre $c$, and go "
        "to the lowest point of the sum. If $f$ falls by a tenth of what the model promised, the centre moves there: "
        "a serious step. If not, only the cut is kept: a null step. Good steps widen the bowl.",
        guarantee="If $f$ is convex and the start is a distance $R$ from a minimiser, then serious steps with promises "
        "$\\delta_i$ bring the error below $(R^2 + 2\\sum \\alpha_i \\delta_i)/(2 \\sum \\alpha_i)$. Null steps cannot "
        "go on for ever unless the centre is optimal, even if only two cuts are kept.",
        failure="With too few cuts it slows to the pace of subgradient steps. Without a box it gives no bound, and its "
        "test covers only a region around the centre.",
        reference="K. C. Kiwiel, Proximity control in bundle methods for convex nondifferentiable minimization, "
        "Mathematical Programming 46 (1990).",
    ),
)
