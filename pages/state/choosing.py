"""Giving a draft another method, and a problem that the method takes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from pages.server.jobs import methods_that_fit
from pages.server.workers import compute_whole
from pages.state.draft import Draft
from pages.state.relaxing import follow_method
from pages.state.tasks import restated_for
from pages.state.varying import (
    examples_for,
    kind_of,
    namesake_for,
    sort_of,
    sorts_taken,
)
from solvers.common.errors import InputError
from solvers.core.method import Method
from solvers.problems import structured_class
from solvers.problems.experiment import STRUCTURED
from solvers.registry import family_of, home_of


def choose_method(draft: Draft, name: str) -> None:
    """Options are kept where the new method accepts their values; the rest wait for a method that has them."""
    method = namesake_for(name, draft.experiment)
    _fit_kind(draft, method)
    follow_method(draft.experiment, draft.memory, name)
    given, kept = draft.memory.get("options", {}), {}
    for option in draft.method.options if draft.method else ():
        given.pop(option.name, None)
    given |= draft.experiment.get("options", {})
    for option in method.options:
        with suppress(InputError, KeyError):
            kept[option.name] = option.check(given[option.name])
    draft.experiment["method"], draft.memory["options"] = name, given
    draft.put("options", kept)
    draft.fit_rule()
    draft.offer_box()


def _fit_kind(draft: Draft, method: Method) -> None:
    """The visitor's own formulas stay if they can. Otherwise a method for another kind of problem opens the last
    one of that kind, or else its own example."""
    if home_of(method, draft.experiment) is not family_of(method):  # a guest takes its host's problem as it is
        return
    examples = examples_for(method)
    if draft.kind in STRUCTURED and _fit_task(draft, method, examples):
        return
    if method.name == "benders" and not draft.is_own and draft.experiment.get("method") != method.name:
        draft.replace(examples[0])  # the other examples do not have its two stages
    sorts = sorts_taken(method) if draft.is_own else list(map(sort_of, examples))
    if not sorts or sort_of(draft.experiment) in sorts or any(map(draft.recast_as, sorts)):
        return
    if (kind := kind_of(examples[0])) != kind_of(draft.experiment):
        draft.replace(draft.set_aside.get(kind, examples[0]))
        _fit_kind(draft, method)
    elif not draft.is_own:
        draft.replace(examples[0])


def _fit_task(draft: Draft, method: Method, examples: Sequence[Mapping[str, Any]]) -> bool:
    """An example gives way to one that suits the method. The visitor's own network takes on the method's task."""
    is_taken = structured_class(draft.experiment) in method.kinds
    if examples and not draft.is_own and kind_of(examples[0]) == draft.kind:
        if not is_taken or not (method.is_brought or method.name in compute_whole(methods_that_fit, draft.checked())):
            draft.replace(examples[0])
    elif not is_taken:
        if (restated := restated_for(method, draft.experiment, draft.memory)) is None:
            return False
        draft.experiment, draft.is_own = restated, True
    return True
