"""All the paths of the total-degree homotopy, moving in the complex plane."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from plots import style
from plots.charts.progress import step_axis
from plots.geometry import joined
from plots.homotopy.deformation import Deformation, is_squarish, mark_zero_curves, moving_zero_curves
from plots.homotopy.labels import MOST_SPELT_OUT, root_labels
from plots.homotopy.marks import ALL_SOLUTIONS, EARLIER, MOST_TABS, PATH, flat, level, plane
from plots.ranges import log_axis, region_around
from plots.scene import Axis, Panel, Scene
from plots.style import Style
from solvers.common.arrays import Matrix
from solvers.methods.homotopy.parts.polynomials.degrees import degree_of
from solvers.methods.homotopy.parts.polynomials.roots import PathsStep
from solvers.numerics.analytic import Complexes, complex_number, size_of
from solvers.problems import Equations

ESCAPING = Style("line", "alarm", width=1.5, dash="dash")
COMPLEX_ROOT = Style("dots", "best", size=10, hollow=True)


def draw_all_paths(scene: Scene) -> None:
    problem = scene.result.problem
    assert isinstance(problem, Equations)
    steps: list[PathsStep] = scene.result.steps
    fates, roots = (steps[-1].fates, steps[-1].roots or ()) if steps else ((), ())
    ends = [trail[-1] for step in steps for path, trail in step.trails.items() if fates[path] != "infinite"]
    seen = np.array([*ends, *(sign * np.ones(problem.size) for sign in (1, -1, 1j, -1j))])
    farthest = max([3.0, *(1.5 * size_of(root.z) for root in roots)]) if roots else 10 * float(np.median(abs(seen)))
    label_of = root_labels(scene)
    for i, unknown in enumerate(problem.variables[:MOST_TABS]):
        axes = plane(unknown, seen[abs(seen[:, i]) <= max(farthest, 3.0), i])
        panel = scene.add(Panel(f"Paths of {unknown}", "main", axes, true_angles=True, fills=True))
        panel.layer("real axis", style.THRESHOLD).add(level(axes[0]))
        _mark_paths(scene, panel, lambda trail, k, i=i: flat(trail[:, i]))  # type: ignore[misc]
        real = panel.layer("real root", style.BEST_POINT, line="gather")
        others = panel.layer("complex root", COMPLEX_ROOT)
        for z, multiplicity in roots:
            name = complex_number(z[i], 3) if len(roots) <= MOST_SPELT_OUT else "" if z.imag.any() else label_of(z.real)
            label = " ".join(filter(None, [name, f"({multiplicity} paths)" * (multiplicity > 1)]))
            (others if z.imag.any() else real).add(flat(z[i]), scene.last_frame, label=label)
    if problem.size == 1 and steps:
        _deforming_polynomial(scene, problem, scene.panels[0].axes)
    elif problem.size == 2:
        _real_plane(scene, problem, np.array([root.z.real for root in roots if not root.z.imag.any()]).reshape(-1, 2))

    sizes = log_axis("", [0.1, *(size_of(trail[-1]) for step in steps for trail in step.trails.values())])
    chart = scene.add(Panel("Size of x", "chart", (step_axis(scene), replace(sizes, low=max(sizes.low, 1e-4)))))
    _mark_paths(scene, chart, lambda trail, k: np.array([(max(k - 1, 0), size_of(trail[0])), (k, size_of(trail[-1]))]))


def _mark_paths(scene: Scene, panel: Panel, place: Callable[[Complexes, int], Matrix]) -> None:
    steps: list[PathsStep] = scene.result.steps
    is_few = bool(steps) and len(steps[0].fates) <= 30
    thin = 2 if is_few else 1
    if is_few and panel.slot != "chart":
        ahead = panel.layer("the roots for every t: as the run will find them", ALL_SOLUTIONS)
        for path in steps[0].trails:
            ahead.add(np.vstack([place(step.trails[path], k) for k, step in enumerate(steps) if path in step.trails]))
    finite, infinite = panel.layer("paths", replace(PATH, width=thin)), panel.layer("to infinity", ESCAPING, line="end")
    starts = panel.layer("easy roots", replace(EARLIER, size=6), line="begin")
    heads = panel.layer("now", replace(style.HERE, size=8, flagged=False), line="move")
    for k, step in enumerate(steps):
        trails, frame = {path: place(trail, k) for path, trail in step.trails.items()}, scene.frame(k)
        for layer in (finite, infinite):
            own = [trails[j] for j in trails if (steps[-1].fates[j] == "infinite") == (layer is infinite)]
            for trail in own if is_few or not own else [joined(own)]:
                layer.add(trail, frame, origin=trail[0])
        if not k:
            starts.add([trail[0] for trail in trails.values()])
        for path, trail in trails.items():  # one that has ended stays in view until the ends are gathered
            heads.add(trail[-1], frame, scene.after(k) if step.fates[path] == "moving" else scene.last_frame)


def _deforming_polynomial(scene: Scene, problem: Equations, axes: tuple[Axis, ...]) -> None:
    steps: list[PathsStep] = scene.result.steps
    function, gamma = problem.functions[0], steps[0].gamma[0]

    def on_grid(x: Matrix, y: Matrix) -> Callable[[float], list[Matrix]]:
        hard = function.tape.array_code(x + 1j * y, *function.constants.values())
        easy = gamma * ((x + 1j * y) ** (degree_of(function) or 1) - 1)
        return lambda t: [(t * hard + (1 - t) * easy).real, (t * hard + (1 - t) * easy).imag]

    panel = scene.add(Panel("Roots are crossings", "beside", axes, true_angles=True))
    times = [step.report()["t"] for step in steps]
    moving_zero_curves(scene, panel, Deformation(on_grid, times, "move", "H"), ["Re H = 0", "Im H = 0"])
    crossings = panel.layer("roots of H", replace(style.HERE, size=8, flagged=False))
    latest: dict[int, complex] = {}
    for k, step in enumerate(steps):
        latest |= {path: trail[-1, 0] for path, trail in step.trails.items()}
        crossings.replace(flat(np.array(list(latest.values()))), scene.frame(k))


def _real_plane(scene: Scene, problem: Equations, roots: Matrix) -> None:
    around = np.vstack([roots, roots.mean(axis=0) + 1, roots.mean(axis=0) - 1]) if len(roots) else 2.0 * np.eye(2) - 1
    region = problem.box or region_around(around)
    axes = tuple(Axis(name, region.low[i], region.high[i]) for i, name in enumerate(problem.variables))
    panel = scene.add(Panel("Real plane", "beside", axes, true_angles=is_squarish(axes)))
    mark_zero_curves(panel, problem.functions)
    layer, label = panel.layer("real root", style.BEST_POINT), root_labels(scene)
    for root in roots:
        layer.add(root, scene.last_frame, label=label(root))
