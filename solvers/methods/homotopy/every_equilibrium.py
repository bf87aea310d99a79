"""Every equilibrium of K u + β(u) ∋ l, where the force law β is made of straight branches and its jumps are filled in.

Once each node is given a branch the equations are linear. Their solution counts if it lies on those branches.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.common.arrays import Vector
from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import Voice, number, vector
from solvers.core.method import Explanation, Line, Method, Task, a_formula
from solvers.methods.homotopy.parts.laws.choices import Choices, Trial
from solvers.methods.homotopy.parts.laws.contact import contact_remark, contact_report
from solvers.methods.homotopy.parts.laws.structure import a_structure, structure_of
from solvers.methods.homotopy.parts.linear_algebra import tidy
from solvers.problems.equations import Equations, SolvingStep
from solvers.problems.obstacles import Obstructed


def every_equilibrium(task: Task[Equations]) -> Steps["ChoiceStep"]:
    structure = task.oracle.counted(structure_of)(task.problem)
    trials = Choices(structure, structure.laws, structure.load).search()  # depth first, a node at a time
    found: list[ChoiceStep] = []
    u, is_finite = structure.room.project(np.zeros(task.problem.size)), True
    while trial := task.oracle.counted(lambda: next(trials, None), "value")():
        u = u if trial.u is None else trial.u
        is_whole = trial.u is not None and len(trial.branches) == len(u)
        is_new = is_whole and all(abs(u - each.x).max() > 1e-8 * structure.lengths[0] for each in found)
        step = ChoiceStep(
            x=u,
            value=structure.misfit(u),
            trial=trial,
            node=task.problem.variables[len(trial.branches) - 1],
            energy=structure.energy(u) if is_whole else None,
            contact_forces=structure.contact_forces(u) if is_whole else None,
            solutions=(u,) * is_new,
            is_answer=is_new and all(structure.energy(u) < structure.energy(each.x) for each in found),
        )
        found, is_finite = [*found, *[step] * is_new], is_finite and trial.is_isolated
        yield step
    return _summary(found, is_finite)


def _summary(found: list["ChoiceStep"], is_finite: bool) -> Ending:
    if not found:
        return Ending(Status.CONVERGED, "Every choice of branches fails: there is no equilibrium under this load.")
    best = [step for step in found if step.is_answer][-1]
    least = f"The least energy among them is {number(best.energy or 0.0)}, at {vector(tidy(best.x))}"
    least += f"{contact_remark(best.contact_forces)}."
    count = f"{len(found)} {'equilibria' if found[1:] else 'equilibrium'}"
    if not is_finite:
        message = (
            f"It lists {count}, but some branches leave the nodes free to move, so there may be a whole line of them."
        )
        return Ending(Status.STALLED, f"{message} {least}")
    return Ending(Status.CONVERGED, f"Every choice of branches is settled, with {count}. {least}")


@dataclass(frozen=True, kw_only=True)
class ChoiceStep(SolvingStep):
    fills_jumps = True
    trial: Trial
    node: str  # the one that has just been given a branch
    energy: float | None  # of an equilibrium
    contact_forces: Vector | None

    def report(self) -> dict[str, Any]:
        return {"energy": self.energy} | contact_report(self.contact_forces)

    def narrate(self, say: Voice) -> list[Phase]:
        branch, count = self.trial.branches[-1], len(self.trial.branches)
        where = f"the branch from {number(branch.low)} to {number(branch.high)}"
        if branch.is_upright:
            where = f"the {'obstacle' if branch.is_obstacle else 'jump'} at {number(branch.low)}"
        choice = Phase("choose", f"Put {self.node} on {where}.")
        made = f"the {count} choices so far" if count > 1 else "that"
        if self.trial.u is None:
            return [choice, Phase("test", f"No shape suits {made}, so this choice is dropped.")]
        if self.energy is None:
            return [choice, Phase("test", f"Some shape suits {made}, so the search goes on.")]
        news = "a new equilibrium" if self.solutions else "an equilibrium that is on a corner, and already known"
        news += f", with energy {number(self.energy)}{contact_remark(self.contact_forces)}"
        return [choice, Phase("keep", f"The solution {vector(tidy(self.x))} is {news}.")]


EVERY_EQUILIBRIUM = Method(
    name="every-equilibrium",
    title="Every equilibrium",
    solve=every_equilibrium,
    takes=(Equations, Obstructed),
    needs=(a_formula, a_structure),
    tolerance_on="ratio",
    max_steps=20000,
    pseudocode=(
        Line("choose", "give the next node a branch"),
        Line("test", "if no shape suits all so far, go back", 1),
        Line("keep", "if each node has one, keep u", 1),
        Line("stop", "until no choice is left"),
    ),
    explanation=Explanation(
        idea="A support that breaks has a force law $\\beta$ with a jump. Fill the jump in, and an equilibrium is a "
        "$u$ with $l - K u \\in \\beta(u)$. On any one branch the law is linear, so choose a branch for each node, "
        "solve, and keep the solutions that lie on their branches. A linear program drops a hopeless choice early. "
        "A rigid obstacle is one more branch: an upright ray, as it can push with any force.",
        guarantee="Every choice is solved or ruled out, so every isolated equilibrium is found, the saddles of the "
        "energy as well as its minima. The tests are in floating point, and are not proofs.",
        failure="With $b$ branches and $n$ nodes there can be $b^n$ choices. The laws must be made of straight pieces.",
        reference="P. D. Panagiotopoulos, Hemivariational Inequalities: Applications in Mechanics and Engineering "
        "(1993).",
    ),
)
