"""Experiments as dicts, files and links."""

import json
import zlib
from base64 import urlsafe_b64encode

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import minorant
from solvers.problems.storage import from_token, to_token

KINK = {"minimize": "|x - 2| + 1", "box": [[0, 5]], "method": "kelley"}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"minimise": "x"}, "Did you mean 'minimize'"),
        ({"method": "kely"}, "Did you mean 'kelley'"),
        ({"method": "subgradient", "options": {"rul": "polyak"}}, "Did you mean 'rule'"),
        ({"maximize": "x"}, "exactly one"),
        ({"minimize": None}, "has none"),
        ({"minimize": 3}, "must be text"),
        ({"format": 2, "new_key": 1}, "format 2"),
        ({"box": [[5, 0]]}, "low end"),
        ({"box": [0, 5]}, "low, high"),
        ({"box": [[0, 5], [0, 5]]}, "2 sides"),
        ({"box": None}, "needs a box"),
        ({"start": [9]}, "outside the box"),
        ({"start": [True]}, "must be a number"),
        ({"tolerance": 0}, "above 0"),
        ({"tolerance": float("nan")}, "finite"),
        ({"max_steps": 2.5}, "whole number"),
        ({"variables": ["y"]}, "x must be listed"),
        ({"constants": {"x": 1}}, "no unknown"),
    ],
)
def test_bad_input_names_its_cause(change, cause):
    with pytest.raises(minorant.InputError, match=cause):
        minorant.run(KINK | change)


def test_numpy_values_are_taken_and_the_callers_dict_is_left_alone():
    experiment = KINK | {"box": np.array([[0, 5]]), "start": (np.float32(1),), "max_steps": np.int64(50)}
    keys = set(experiment)
    assert minorant.run(experiment).to_dict()["x"] == pytest.approx([2])
    assert set(experiment) == keys


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_file_may_be_in_any_of_jsons_encodings(tmp_path, encoding):
    experiment = KINK | {"format": 1, "minimize": "|x − π|"}
    (path := tmp_path / "saved.json").write_bytes(json.dumps(experiment, ensure_ascii=False).encode(encoding))
    assert minorant.load(path) == experiment


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b'{"minimize": "x", "box": [[0, ', "cut short"),
        (b'{"minimize": "x^2', "cut short"),
        (b"{'minimize': 'x'}", "line 1, column 2"),
        (b'{"minimize": "x", "minimize": "-x"}', "given twice"),
        (b'{"minimize": "x\xb2"}', "not UTF-8"),
        (b'{"minimize": "\\ud800"}', "half of a character"),
        (b"[" * 100_000, "nested too deeply"),
        (b"[1]", "is an object"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_names_its_cause(tmp_path, content, cause):
    (path := tmp_path / "saved.json").write_bytes(content)
    with pytest.raises(minorant.InputError, match=cause):
        minorant.load(path)


@settings(derandomize=True, max_examples=50, database=None)
@given(st.text(max_size=40), st.floats(-1e90, 1e90))
def test_a_link_holds_the_experiment_exactly(formula, start):
    experiment = {"format": 1, "minimize": formula, "start": [start]}
    assert from_token(to_token(experiment)) == experiment


def test_every_cut_of_a_link_is_noticed():
    token = to_token(KINK)
    for length in range(len(token)):
        with pytest.raises(minorant.InputError, match="cut short"):
            from_token(token[:length])


def test_a_link_that_unpacks_to_too_much_is_refused():
    with pytest.raises(minorant.InputError, match="too large"):
        from_token(urlsafe_b64encode(zlib.compress(b" " * 10**8)).decode())


def test_a_link_of_format_1_still_opens():
    token = "ePkzFZ_cw2UmyA0VmkCrQQxDgwp9Y02ENUZ65jrmeqaxyAbBwwSoDCnUgVYa1gIAKycfAw"
    wave = {"minimize": "sin(x) + sin(10x/3)", "box": [[2.7, 7.5]], "method": "piyavskii", "tolerance": 0.01}
    assert from_token(token) == {"format": 1, **wave}


def test_a_link_leads_to_the_methods_own_page_under_any_base():
    address, token = minorant.link(KINK, base="https://example.org/maths/").split("?e=")
    assert address == "https://example.org/maths/cutting-planes"
    assert from_token(token) == KINK | {"format": 1}
