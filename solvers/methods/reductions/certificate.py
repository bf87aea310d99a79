"""The user's own choices, tried in both instances. That this is quick is what puts a problem in NP."""

from solvers.common.errors import InputError, quoted
from solvers.common.records import Ending, Phase, Status, Steps
from solvers.common.wording import listed
from solvers.core.method import Explanation, Line, Method, Task
from solvers.core.options import Text
from solvers.methods.reductions.parts.steps import REFERENCE, Chosen, fields_of, yes
from solvers.problems.afield.reductions.base import Picks, Reduction
from solvers.problems.afield.reductions.clauses import literal_in
from solvers.problems.afield.rows import cells_of
from solvers.problems.afield.tasks import REDUCTIONS


def certificate(task: Task[Reduction], choices: str) -> Steps[Chosen]:
    problem, conflict_in = task.problem, task.oracle.counted(task.problem.conflict, "value")
    picks: Picks = ()
    yield Chosen(**fields_of(problem, picks))
    for word in cells_of(choices.replace(";", "," if "," in choices else " ")):
        offered = {problem.variables[k]: k for k in problem.offered(picks)[::-1]}
        if (pick := offered.get(word, offered.get(literal_in(word)))) is None:
            advice = (
                f"On offer there: {listed(list(offered)[::-1])}." if offered else "There is nothing left to choose."
            )
            raise InputError(f"Choice {len(picks) + 1} cannot be {quoted(word)}. {advice}")
        conflict = conflict_in(picks := (*picks, pick))
        yield Chosen(**fields_of(problem, picks), outcome=Phase("check", f"But {conflict}.") if conflict else None)
        if conflict:
            return Ending(Status.STALLED, f"At {word}, {conflict}. Other choices may still give a certificate.")
    if problem.is_whole(picks):
        return yes(problem, picks)
    return Ending(Status.STALLED, "No rule is broken, but the certificate is not whole yet. Add to “Your choices”.")


CERTIFICATE = Method(
    name="certificate",
    title="Try your own choices",
    solve=certificate,
    takes=REDUCTIONS,
    options=(
        Text(
            "choices",
            "Your choices",
            "In order: the numbers of one half, the triples one after another, a literal of each clause, or the nodes.",
            "",
        ),
    ),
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
