"""The proximal bundle method: minimise the cuts' model plus a term, ‖z − centre‖²/(2α), that keeps the step short.

The centre moves only when f falls by a fair part of what the model predicted (a serious step). Otherwise the new cut
mends the model, and the centre stays (a null step).
"""

from solvers.common.records import Steps
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Number
from solvers.methods.cutting_planes.parts.bundle import Bundle
from solvers.methods.cutting_planes.parts.bundle_step import BundleStep, DescentTest
from solvers.methods.cutting_planes.parts.convexity import checks_convexity, refuted_on_sample
from solvers.methods.cutting_planes.parts.proximity import Proximity
from solvers.methods.cutting_planes.parts.step import ASK_AND_CUT
from solvers.numerics.feasible import linear_equalities
from solvers.problems import Optimization

SERIOUS = 0.1  # the least gain ratio that moves the centre


@checks_convexity
def proximal_bundle(task: Task[Optimization], step: float | None, max_cuts: int | None) -> Steps[BundleStep]:
    bundle = Bundle(task, max_cuts)
    centre, test = bundle.cut_at(bundle.start), None
    proximity = Proximity(bundle.first_alpha(step))
    while True:
        trial = bundle.minimise(centre, proximity)  # a quadratic program: model(z) + ‖z − centre‖²/(2α)
        dropped, average = bundle.make_room(trial)
        yield BundleStep.of(bundle, centre, test, trial, dropped, average)
        if (
            bundle.best - bundle.bound <= task.tolerance
            or not (trial and bundle.is_new(trial.x))
            or bundle.has_run_away
        ):
            return bundle.ending()

        predicted = bundle.merit(centre) - trial.height  # the merit is f, plus a penalty where it is not feasible
        answer = bundle.cut_at(trial.x)  # f(x) and a subgradient g give the cut f(x) + g·(z − x)
        ratio = (bundle.merit(centre) - bundle.merit(answer)) / predicted if predicted > 0 else 0.0
        test = DescentTest(trial.height, ratio, is_serious=ratio >= SERIOUS)
        if test.is_serious:
            centre = answer
            proximity.after_serious_step(ratio)  # α may grow
        elif predicted > 0:
            linearisation_error = centre.value - float(answer.cuts[0].at(centre.x))
            proximity.after_null_step(ratio, linearisation_error / predicted)  # α may shrink


PROXIMAL_BUNDLE = Method(
    name="proximal-bundle",
    title="Proximal bundle method",
    solve=proximal_bundle,
    takes=Optimization,
    needs=(linear_equalities,),
    assumption=refuted_on_sample,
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
        Line("repeat", "from x₀ = c = the start, repeat"),
        *ASK_AND_CUT[1:],
        Line("judge", "if f fell enough, c ← xₖ; adapt α", 1),
        Line("solve", "minimise model + ‖z − c‖²/2α", 1),
        Line("stop", "until the cuts allow no real gain"),
    ),
    explanation=Explanation(
        idea="The model is good only near its cuts, so add the proximal term $\\|z - c\\|^2/2\\alpha$, a price on the "
        "distance from a centre $c$, and go to the lowest point of the sum. If $f$ falls by a tenth of what the model "
        "predicted, the centre moves there: a serious step. If not, only the cut is kept: a null step. Good steps "
        "raise $\\alpha$.",
        guarantee="If $f$ is convex and the start is a distance $R$ from a minimiser, serious steps that predict gains "
        "$\\delta_i$ bring the error below $(R^2 + 2\\sum \\alpha_i \\delta_i)/(2 \\sum \\alpha_i)$. Null steps cannot "
        "go on for ever unless the centre is optimal, even if only two cuts are kept.",
        failure="With too few cuts it slows to the pace of subgradient steps. Without a box it gives no bound, and its "
        "test covers only a region around the centre.",
        reference="K. C. Kiwiel, Proximity control in bundle methods for convex nondifferentiable minimization, "
        "Mathematical Programming 46 (1990).",
    ),
)
