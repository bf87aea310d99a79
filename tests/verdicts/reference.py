"""Judges a result on a disguised problem, by dense grids, SciPy and mpmath. Each judge yields the false claims."""

import mpmath
import numpy as np
from scipy.optimize import least_squares, linprog

from solvers.driver import run_experiment
from solvers.problems import build_problem
from solvers.problems.experiment import check_experiment
from solvers.registry import METHODS
from tests.verdicts import disguises
from tests.verdicts.disguises import MPMATH, SIDE, evaluate


def trial(seed, method=None):
    """A problem, and its result: by the given method, or else by one drawn from those that take it."""
    random = np.random.default_rng(seed)
    for _ in range(2000):
        p = random.choice(disguises.KINDS)(random)
        if method and not any(key in p.experiment for key in _keys_of(METHODS[method])):
            continue
        problem = build_problem(check_experiment(p.experiment))
        names = [method] if method else random.permutation([*METHODS, "default", "default"]).tolist()
        for name in names:
            if name == "default" or not METHODS[name].objection(problem):
                p.experiment |= {} if name == "default" else {"method": name}
                if name == "replay":  # the first steps of another method, which may or may not have arrived
                    steps = run_experiment(
                        p.experiment | {"method": None, "max_steps": int(random.integers(1, 30))}
                    ).steps
                    p.experiment["options"] = {
                        "points": [step.x.tolist() for step in steps] or [problem.start.tolist()]
                    }
                return p, run_experiment(p.experiment).summary()
    raise LookupError(f"No disguised problem suits {method}.")


def _keys_of(method):
    kinds = str(method.takes)
    keys = {"Fit": "fit", "Clustering": "cluster", "Varied": "vary", "Inequalities": "satisfy"}
    return [key for kind, key in keys.items() if kind in kinds] or ["minimize", "maximize", "solve", "complementarity"]


def false_claims(p, result):
    judges = {"vary": _path, "solve": _roots, "complementarity": _complementarity, "satisfy": _inequalities}
    judges |= {"fit": _fit, "cluster": _clusters}
    with np.errstate(all="ignore"):
        return list(next((judge for key, judge in judges.items() if key in p.experiment), _optimum)(p, result))


def _lowest(p, centre, radius, rounds):
    """The least feasible value on a dense grid, which is laid again and again round its best point."""
    best, value, side = np.array(centre), np.inf, SIDE if "box" in p.experiment else np.inf
    for _ in range(rounds):
        if rim := p.plain["rim"]:
            angles = np.arctan2(*(best - rim)[::-1]) + np.linspace(-1, 1, 2001) * min(radius / 0.8, np.pi)
            grid = np.array([rim[0] + 0.8 * np.cos(angles), rim[1] + 0.8 * np.sin(angles)])
        else:
            ticks = np.linspace(-radius, radius, {1: 2001, 2: 81, 3: 19}[p.size])
            grid = np.clip(best[:, None] + np.reshape(np.meshgrid(*[ticks] * p.size), (p.size, -1)), -side, side)
        values = p.at(p.plain["f"], grid)
        if p.plain["c"] and not rim:
            values = np.where(p.at(p.plain["c"], grid) <= -1e-8, values, np.inf)
        if values.min() < value:
            best, value = grid[:, values.argmin()], values.min()
        radius /= 2.5
    return best, value


def _optimum(p, result):
    if result["status"] == "infeasible":
        yield "infeasible, though a feasible point was planted"
    precision = max(1e-3, 5 * METHODS[result["method"]].tolerance)
    if result["bound_kind"] == "proved":
        text, sense = p.experiment.get("minimize") or p.experiment["maximize"], np.sign(p.factor)
        x = p.to_x(_lowest(p, np.zeros(p.size), SIDE * (2 if p.plain["rim"] else 1), 14)[0])
        with mpmath.workdps(60):
            if sense * (result["bound"] - evaluate(text, sorted(p.typed), map(mpmath.mpf, x), MPMATH)) > 0:
                yield f"the proved bound {result['bound']} is beyond the value at {x}"
    if result["status"] != "converged":
        return
    u = p.to_u(result["x"])
    excess = p.at(p.plain["c"], u) if p.plain["c"] else 0
    if (abs(excess) if p.plain["rim"] else excess) > 1e-4 or ("box" in p.experiment and abs(u).max() > SIDE + 1e-5):
        yield f"converged at {u}, which is not feasible"
    is_global = p.plain["is_convex"] or result["bound_kind"] == "proved"
    there, lowest = _lowest(p, np.zeros(p.size), SIDE, 14) if is_global else _lowest(p, u, 0.02, 1)
    # Another valley may begin close by, so a lower point counts only if the way to it does not climb.
    way = p.at(p.plain["f"], u[:, None] + np.outer(there - u, np.linspace(0, 1, 200)))
    if p.at(p.plain["f"], u) - lowest > precision and (is_global or p.plain["rim"] or way.max() <= way[0] + 1e-6):
        yield f"converged at {u}, which is {p.at(p.plain['f'], u) - lowest} above {there}"


def _is_root(p, u):
    def residual(u):
        return np.array([p.at(each, u) for each in p.plain["F"]])

    return (
        "root" in p.plain and abs(least_squares(residual, u, bounds=(u - 1e-3, u + 1e-3), gtol=1e-14).fun).max() < 1e-5
    )


def _roots(p, result):
    if result["status"] != "converged":
        return
    is_real = result["x"] is not None and not any(result.get("x_imag") or [0])
    for x in [*result["solutions"], *([result["x"]] if is_real else [])]:
        if not _is_root(p, p.to_u(x)):
            yield f"{p.to_u(x)} is no root"
    seeks_all = result["method"] in ("total-degree", "all-roots") and "root" in p.plain
    if seeks_all and not any(abs(p.to_u(x) - p.plain["root"]).max() < 1e-3 for x in result["solutions"]):
        yield f"the root {p.plain['root']} is not among all the roots"


def _complementarity(p, result):
    if result["status"] == "converged":
        u = p.to_u(result["x"])
        if abs(u - np.clip(u - [p.at(each, u) for each in p.plain["F"]], -SIDE, SIDE)).max() > 1e-2:
            yield f"{u} is no solution"


def _inequalities(p, result):
    if result["status"] == "infeasible":
        yield "infeasible, though a feasible point was planted"
    if result["status"] == "converged" and max(p.at(each, p.to_u(result["x"])) for each in p.plain["F"]) > 1e-4:
        yield f"{p.to_u(result['x'])} is not feasible"


def _path(p, result):
    if result["status"] != "converged":
        return
    for point in result["special_points"]:
        (u,), a = p.to_u(point["x"]), point["t"]
        if "f" in p.plain:  # its minimiser is continuous, with kinks where it leaves 0
            is_true = point["kind"] == "kink" and abs(u) < 1e-2
        else:
            near = evaluate(p.plain["F"][0], ["u0", "a"], [u + np.array([-1e-4, 0, 1e-4]), a])
            is_true = point["kind"] == "fold" and abs(near[1]) < 1e-4 and abs(near[2] - near[0]) / 2e-4 < 1e-2
        if not is_true:
            yield f"there is no {point['kind']} at {u}, {a}"


def _fit(p, result):
    design, y, norm = p.plain["design"], p.plain["y"], p.plain["norm"]
    if design is None:  # a·exp(b·t): the best a for each b of a grid
        curves = np.exp(np.outer(np.linspace(-3, 3, 60001), p.plain["u"]))
        least, unit = y @ y - ((curves @ y) ** 2 / (curves**2).sum(axis=1)).max(), p.factor**2
    elif norm == "l2":
        least, unit = np.linalg.lstsq(design, y)[1][0], p.factor**2
    else:
        errors = -np.eye(len(y)) if norm == "l1" else -np.ones((len(y), 1))
        costs = np.append(np.zeros(design.shape[1]), np.ones(errors.shape[1]))
        rows = np.block([[design, errors], [-design, errors]])
        least, unit = linprog(costs, rows, np.append(y, -y), bounds=(None, None)).fun, p.factor
    if result["status"] == "converged" and abs(result["value"] / unit - least) > 1e-2 * least:
        yield f"converged at {result['value'] / unit}, where the least is {least}"
    if result["bound_kind"] == "proved" and result["bound"] / unit > least * (1 + 1e-6):
        yield f"the proved bound {result['bound'] / unit} is above {least}"


def _clusters(p, result):
    if result["status"] == "converged":
        rows, centres = p.plain["rows"], np.array([p.to_u(each) for each in result["x"]])
        labels = ((rows[:, None] - centres) ** 2).sum(axis=2).argmin(axis=1)
        if any(abs(rows[labels == k].mean(axis=0) - centres[k]).max() > 0.05 for k in set(labels)):
            yield "a centre is not at the mean of its rows"
