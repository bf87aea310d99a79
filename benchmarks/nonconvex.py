"""Every method of descent without convexity on the published problems, and the time that each example takes."""

import time
from statistics import median

from plots.delivery.payload import packed
from plots.nonconvex.explorer import explore
from plots.pictures import scene_of
from solvers.driver import run_experiment
from solvers.explorer.examples import EXAMPLES as POINTS
from solvers.methods.nonconvex.family import NONCONVEX
from solvers.problems import build_problem
from solvers.problems.experiment import check_experiment
from solvers.problems.published.nonconvex import PROBLEMS


def accuracy() -> None:
    print("| Method | Converged | Within 10⁻³ | Median error | Worst error | Median steps | Values | Gradients |")
    print("|---|---|---|---|---|---|---|---|")
    for method in NONCONVEX.methods:
        taken = [each for each in PROBLEMS if not method.objection(build_problem(check_experiment(each.experiment)))]
        results = [run_experiment({**each.experiment, "method": method.name, "max_seconds": 600}) for each in taken]
        errors = [abs(result.summary()["value"] - each.optimum) for result, each in zip(results, taken, strict=True)]
        converged = sum(result.ending.status == "converged" for result in results)
        near = sum(error <= 1e-3 * max(1, abs(each.optimum)) for error, each in zip(errors, taken, strict=True))
        counts = [median(len(result.steps) for result in results)]
        counts += [median(result.evaluations[kind] for result in results) for kind in ("value", "gradient")]
        cells = [converged, near, f"{median(errors):.0e}", f"{max(errors):.0e}", *(f"{count:,.0f}" for count in counts)]
        share = f", on the {len(taken)} that it takes" * (len(taken) < len(PROBLEMS))
        print(f"| `{method.name}`{share} | {' | '.join(map(str, cells))} |", flush=True)


def speed() -> None:
    print("\n| Slowest of | Which | CPU seconds |\n|---|---|---|")
    jobs = {
        "the examples, with the picture": (NONCONVEX.examples, lambda each: packed(scene_of(run_experiment(each)))),
        "the explorer's examples": (POINTS, explore),
    }
    for name, (examples, job) in jobs.items():
        seconds = {}
        for example in examples:
            began = time.process_time()
            job(example.experiment)
            seconds[example.title] = time.process_time() - began
        slowest = max(seconds, key=seconds.__getitem__)
        print(f"| {name} | {slowest.replace('|', '&#124;')} | {seconds[slowest]:.2f} |")


if __name__ == "__main__":
    accuracy()
    speed()
