"""A force law, and a convex set, typed on the page of homotopy paths."""

import minorant
from solvers.methods.homotopy.examples import EXAMPLES
from tests.browser.test_arrays import enter_all, experiment_on


def open_example(visit, base, title):
    visit.open(minorant.link(next(each for each in EXAMPLES if each.title == title).experiment, base))


def test_a_string_takes_another_law_and_another_number_of_nodes(visit, base):
    open_example(visit, base, "A glued string peels off")
    enter_all(visit, {"n": "3", "Function": "K u + if(u < 1, 12u, 2)/n = p l", "p to": "9"})
    found = minorant.run(experiment_on(visit)).to_dict()
    assert (found["status"], len(found["x"]), len(found["special_points"])) == ("converged", 3, 6)
    enter_all(visit, {"Rigid obstacles": "u <= h"})  # a new name, which gets a slider
    held = experiment_on(visit)
    found = minorant.run(held).to_dict()
    assert found["x"][-1] == held["constants"]["h"] and found["steps"][-1]["contact_forces"][-1] < 0


def test_a_variational_inequality_takes_a_convex_set(visit, base):
    open_example(visit, base, "An inequality on a disc")
    enter_all(visit, {"Subject to": "x + y <= 1; x <= 0.5"})
    found = minorant.run(experiment_on(visit)).to_dict()
    assert found["status"] == "converged" and [round(each, 6) for each in found["x"]] == [0.5, 0.5]
