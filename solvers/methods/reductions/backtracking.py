"""A search for a certificate, which makes each choice in the instance and in its image at once."""

from solvers.common.records import Phase, Steps
from solvers.common.search_tree import Fate, SearchTree
from solvers.core.method import Explanation, Line, Method, Task
from solvers.methods.reductions.parts.steps import REFERENCE, Chosen, fields_of, no, yes
from solvers.problems.afield.reductions.base import Picks, Reduction
from solvers.problems.afield.tasks import REDUCTIONS


def backtracking(task: Task[Reduction]) -> Steps[Chosen]:
    problem, worth_trying = task.problem, task.oracle.counted(task.problem.worth_trying, "value")
    tree: SearchTree[Picks] = SearchTree((), depth_first=True)
    depth = 0
    while tree.open:
        node, picks = tree.take("choose" if tree.nodes[1:] else "build")
        outcome, preface = None, "Back up. " * (len(picks) <= depth)
        if is_whole := problem.is_whole(picks):
            tree.close(node, Fate.SOLVED, "stop")
            outcome = Phase("stop", "That completes a certificate for both.")
        elif choices := worth_trying(picks):
            tree.split(
                node, [(problem.variables[k], (*picks, k)) for k in choices[::-1]], "image" if picks else "build"
            )
        else:
            tree.close(node, Fate.INFEASIBLE, "back")
            outcome = Phase("back", "No choice that is left can complete this.")
        yield Chosen(**fields_of(problem, picks), nodes=tree.news(), preface=preface, outcome=outcome)
        if is_whole:
            return yes(problem, picks)
        depth = len(picks)
    return no("every choice leads to a dead end")


BACKTRACKING = Method(
    name="reduction",
    title="Search both instances",
    solve=backtracking,
    takes=REDUCTIONS,
    max_steps=500,
    has_tolerance=False,
    pseudocode=(
        Line("build", "build the image of the instance"),
        Line("choose", "make a choice in the instance", 1),
        Line("image", "make the same choice in the image", 1),
        Line("back", "at a dead end, back up", 1),
        Line("stop", "until a certificate is whole, or none is left"),
    ),
    explanation=Explanation(
        idea="To show that a new problem is hard, turn any instance of a known hard problem into one of the new, "
        "quickly, and so that the answer stays the same. A quick method for the new problem would then solve the old.",
        guarantee="The image is built in polynomial time, and a certificate for either instance gives one for the "
        "other. The search is exhaustive, so its yes and its no are exact.",
        failure="A reduction solves nothing: the search may take exponentially many steps. And it runs one way. It "
        "shows that the new problem is at least as hard as the old, and not the reverse.",
        reference=REFERENCE,
    ),
)
