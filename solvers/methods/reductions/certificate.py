"""The user's own choices, tried in both instances. That this is quick is what puts a problem in NP."""

from solvers.common.records import Phase, Status, Steps, YesOrNo
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Text
from solvers.methods.reductions.parts.choices import picks_in
from solvers.methods.reductions.parts.steps import REFERENCE, Chosen, fields_of, yes
from solvers.problems.afield.reductions.base import Picks, Reduction
from solvers.problems.afield.tasks import REDUCTIONS


def certificate(task: Task[Reduction], choices: str) -> Steps[Chosen]:
    problem, conflict_in = task.problem, task.oracle.counted(task.problem.conflict, "value")
    picks: Picks = ()
    yield Chosen(**fields_of(problem, picks))
    for picks in picks_in(problem, choices):
        conflict, word = conflict_in(picks), problem.variables[picks[-1]]
        yield Chosen(**fields_of(problem, picks), outcome=Phase("check", f"But {conflict}.") if conflict else None)
        if conflict:
            return YesOrNo(Status.STALLED, f"At {word}, {conflict}. Other choices may still give a certificate.")
    if problem.is_whole(picks):
        return yes(problem, picks)
    return YesOrNo(Status.STALLED, "No rule is broken, but the certificate is not whole yet. Choose another item.")


CERTIFICATE = Method(
    name="certificate",
    title="Try your own choices",
    solve=certificate,
    takes=REDUCTIONS,
    options=(
        Text(
            "choices",
            "Your choices",
            "Click them in either picture, or type the numbers of one half, the triples in turn, a literal of each "
            "clause, or the nodes. b@3 is b in clause 3, and 11@2 is the second 11.",
            "",
        ),
    ),
    has_tolerance=False,
    is_brought=True,
    pseudocode=(
        Line("build", "build the image of the instance"),
        Line("choose", "make your next choice in the instance", 1),
        Line("image", "make the same choice in the image", 1),
        Line("check", "stop if it breaks a rule", 1),
    ),
    explanation=Explanation(
        idea="A problem is in NP if every yes has a certificate that is quick to check. Offer one, and see each of its "
        "choices in both instances.",
        guarantee="Choices that pass prove that the answer is yes, for both instances.",
        failure="Choices that fail prove nothing. No short certificate of a no is known for these problems.",
        reference=REFERENCE,
    ),
)
