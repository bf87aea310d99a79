"""What these problems share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from solvers.problems.afield.reading import FORMS
from solvers.problems.afield.rows import lines_of
from solvers.problems.structured import Structured


@dataclass(frozen=True, kw_only=True)
class Typed(Structured):
    KEY: ClassVar[str]
    TASK: ClassVar[str]
    USUAL_METHOD: ClassVar[str]

    @classmethod
    def described(cls, stated: Mapping[str, Any]) -> str:
        form = FORMS[cls.KEY][cls.TASK]
        return f"{form.title}, {'; '.join(lines_of(stated.get(next(iter(form.fields)), '')))[:40]}".strip(", ")

    @property
    def preferred(self) -> tuple[str, ...]:
        return (self.USUAL_METHOD,)

    def objection_to(self, method: str) -> str:
        return f"is not for the task {self.TASK}"
