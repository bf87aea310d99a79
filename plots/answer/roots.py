"""What a run finds many of: roots, azeotropes, folds and branch points."""

from plots.answer.cells import Table, cell, cells, complex_cell
from plots.answer.points import Summary
from solvers.common.records import Status
from solvers.common.wording import listed
from solvers.core.result import Result
from solvers.methods.homotopy.parts.mixtures.continuum import Endless
from solvers.problems.mixtures.mixture import Mixture

KINDS = {"branch": "branch point", "hopf": "Hopf point", "best": "best value"}


def root_tables(result: Result, found: Summary) -> list[Table]:
    names, tables = list(result.problem.variables), []
    note = "" if result.ending.status is Status.CONVERGED else "The run did not converge: there may be more."
    rows = [[str(k), *cells(x)] for k, x in enumerate(found["solutions"], start=1)]
    if isinstance(result.problem, Mixture):
        note = f"Mole fractions, at 760 mmHg. {note}".strip() if rows else f"None was found. {note}".strip()
        if isinstance(result.ending, Endless):
            sets = " ".join(each.told for each in result.ending.continua[:4])
            sets = f"Without the reaction: {sets}" if result.problem.reaction else sets
            note = f"{note} {sets}" if rows else sets
        return [Table("Azeotropes", ["no.", *names[:-1], "T (°C)"], rows, note), *_phase_tables(names[:-1], found)]
    real = [root for root in found.get("roots", ()) if not any(root["x_imag"])]
    paths = {tuple(cells(root["x"])): root["multiplicity"] for root in real}
    if has_multiple := any(count > 1 for count in paths.values()):
        rows = [[*row, str(paths.get(tuple(row[1:]), 1))] for row in rows]
    energies = {
        tuple(cells(step.x)): step.report().get("energy") for step in result.steps if getattr(step, "solutions", ())
    }
    if rows and None not in (listed := [energies.get(tuple(row[1:])) for row in rows]):
        return [
            Table(
                "Equilibria",
                ["no.", *names, "energy"],
                [[*row, cell(each)] for row, each in zip(rows, listed, strict=True)],
                note,
            )
        ]
    if rows:
        title = "Real roots" if "roots" in found else "Roots"
        tables.append(Table(title, ["no.", *names, *["multiplicity"] * has_multiple], rows, note))
    if others := [root for root in found.get("roots", ()) if any(root["x_imag"])]:
        rows = [[*map(complex_cell, root["x"], root["x_imag"]), str(root["multiplicity"])] for root in others]
        tables.append(Table("Complex roots", [*names, "multiplicity"], rows, note))
    return tables


def _phase_tables(names: list[str], found: Summary) -> list[Table]:
    """The two liquids of an azeotrope, the vapour of a reactive one, and the solutions that are none."""
    liquids, vapours = [], []
    for each in sorted(found.get("azeotropes", ()), key=lambda each: found["solutions"].index(each["x"])):
        number = str(found["solutions"].index(each["x"]) + 1)
        if "vapour" in each:
            vapours.append([number, *cells(each["vapour"])])
        else:
            liquids += [
                [number, *cells(x), cell(part)] for x, part in zip(each["liquids"], each["shares"], strict=True)
            ]
    false = [cells(x) for x in found.get("rejected", ())]
    tables = [
        Table("Two liquids", ["no.", *names, "share of the moles"], liquids),
        Table("Vapours", ["no.", *names], vapours),
        Table("Rejected", [*names, "T (°C)"], false, "They solve the equations for one liquid, which would split."),
    ]
    return [table for table in tables if table.rows]


def region_tables(found: Summary) -> list[Table]:
    """Unless it is certain that there is only one."""
    regions, is_proved = found.get("regions", []), found.get("continuity") == "proved"
    rows = [[str(k), cell(low, 4), cell(high, 4)] for k, (low, high) in enumerate(_rounded(regions), start=1)]
    note = "No jump of the feasible set was seen in them. They are sampled, not proved."
    return [Table("Regions of stability", ["no.", "from", "to"], rows, note)] if rows and not is_proved else []


def _rounded(regions: list[list[float]]) -> list[list[float]]:
    """An end that is 0 is found only to a fraction of the range."""
    return [[end * (abs(end) > 1e-4 * (regions[-1][1] - regions[0][0])) for end in ends] for ends in regions]


def special_tables(result: Result, found: Summary) -> list[Table]:
    """On the way to a root they belong to the homotopy, not to the problem, so there they are folded away."""
    if not (points := found["special_points"]):
        return []
    vary = result.experiment.get("vary")
    rows = [[KINDS.get(point["kind"], point["kind"]), cell(point["t"]), *cells(point["x"])] for point in points]
    kinds = [f"{kind}s" for kind in dict.fromkeys(row[0] for row in rows)]
    title = listed(kinds, most=len(kinds)) + ("" if vary else " of the homotopy")
    columns = ["kind", vary["name"] if vary else "t", *result.problem.variables]
    return [Table(title[0].upper() + title[1:], columns, rows, is_folded=not vary)]
