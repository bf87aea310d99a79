"""The methods that the user brings."""

from solvers.core.method import Family, Group
from solvers.methods.own.examples import EXAMPLES
from solvers.methods.own.replay import REPLAY
from solvers.methods.own.update_rule import UPDATE_RULE

OWN = Family(
    name="own",
    title="Your own method",
    summary="Type the lines of a method, or paste the points of one, then watch it and race it.",
    methods=(UPDATE_RULE, REPLAY),
    examples=EXAMPLES,
    group=Group.OWN,
    rivals=("subgradient",),
)
