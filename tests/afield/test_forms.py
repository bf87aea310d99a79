"""Bad rows are named, and odd ones can be run, drawn and tabled."""

import pytest

from plots.answer import answer_of
from plots.delivery.payload import to_json
from plots.pictures import scene_of
from solvers.common.errors import InputError
from solvers.driver import run_experiment
from solvers.problems import structured_class
from solvers.registry import FOR_STRUCTURED


@pytest.mark.parametrize(
    ("experiment", "words"),
    [
        ({"hopfield": {"task": "tuor"}}, "Did you mean 'tour'"),
        ({"hopfield": {"cities": "A 0 0"}}, "Unknown key of the task bisect"),
        ({"hopfield": {"edges": "A B x"}}, "must be a number, not 'x'"),
        ({"hopfield": {"edges": "A-B, B-C"}}, "two names"),
        ({"hopfield": {"edges": "A A"}}, "to itself"),
        ({"hopfield": {"task": "tour", "cities": "0 0; 0 0; 0 0; 0 0"}}, "one place"),
        ({"hopfield": {"task": "tour", "cities": "A 0 0; A 1 nan"}}, "listed twice"),
        ({"grid": {"cells": "S . .; . G"}}, "Row 2 has 2 cells"),
        ({"grid": {"cells": "S # . G"}}, "No way leads from S"),
        ({"grid": {"cells": ". ."}}, "needs a goal"),
        ({"grid": {"cells": "0 G"}}, "never to leave"),
        ({"grid": {"cells": "x G"}}, "row 1, column 1"),
        (
            {"grid": {"cells": ". G"}, "method": "td-lambda", "options": {"architecture": "features", "features": "z"}},
            "not 'z'",
        ),
        ({"search": {"tasks": "a 1 after b; b 1 after a"}}, "circle"),
        ({"search": {"tasks": "a 1 after c"}}, "not a task"),
        ({"search": {"tasks": "a 1 uses crew 5", "resources": "crew 2"}}, "only 2"),
        ({"search": {"task": "select"}}, "no data"),
        ({"reduce": {"numbers": "1 2.5"}}, "whole number"),
        ({"reduce": {"task": "3-partition", "numbers": "1 2 3 4"}}, "triples"),
        ({"reduce": {"task": "3-sat", "clauses": "a b c d"}}, "one to three literals"),
        ({"reduce": {"numbers": "1 2"}, "method": "certificate", "options": {"choices": "7"}}, "cannot be '7'"),
    ],
)
def test_an_error_names_its_cause(experiment, words):
    with pytest.raises(InputError, match=words):
        run_experiment(experiment)


@pytest.mark.parametrize(
    "experiment",
    [
        {"hopfield": {"edges": "A-B"}},
        {"hopfield": {"edges": "New York, Boston, 1e-9; c d 1e9; d e", "penalty": 0}},
        {"hopfield": {"edges": "a b; b c; a c"}},
        {"hopfield": {"task": "tour", "cities": "0 0; 1 0; 1 1; 0 1"}},
        {"hopfield": {"task": "tour", "cities": "0 0; 0 0; 1 0; 2 0", "penalty": 1000}},
        {"hopfield": {"task": "assign", "flows": "a b", "sites": "0 0; 1 0; 9 0"}},
        {"grid": {"cells": ". G"}},
        {"grid": {"cells": "g-3; 1e-4; s", "slip": 0.5}},
        {"search": {"tasks": "only 1e-9"}},
        {"search": {"task": "select"}, "data": {"a": [1, 1, 1, 1, None], "y": list("ababa")}},
        {"reduce": {"numbers": "1000000 1"}},
        {"reduce": {"task": "3-partition", "numbers": "1 1 1"}},
        {"reduce": {"task": "3-sat", "clauses": "a -a"}},
        {"reduce": {"task": "clique", "edges": "a b", "size": 2}},
    ],
)
def test_an_odd_problem_is_run_drawn_and_tabled_by_every_method(experiment):
    names = [name for name, kind in FOR_STRUCTURED if kind is structured_class(experiment) and name != "reachable-sums"]
    for name in names:
        result = run_experiment(experiment | {"method": name})
        assert result.steps and "disagrees" not in result.ending.message
        assert to_json(scene_of(result)) and answer_of(result) and result.to_dict()
