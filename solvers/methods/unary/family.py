"""The methods of unary optimisation."""

from solvers.core.method import Family, Group
from solvers.methods.unary.chen_deng_zhang import CHEN_DENG_ZHANG
from solvers.methods.unary.deng_wang_zhang import DENG_WANG_ZHANG
from solvers.methods.unary.examples import EXAMPLES
from solvers.methods.unary.goldfarb_wang import GOLDFARB_WANG

UNARY = Family(
    name="unary",
    title="Unary optimisation",
    summary="Each row of a table is a term of the Hessian, and only those that have changed are refreshed.",
    methods=(GOLDFARB_WANG, CHEN_DENG_ZHANG, DENG_WANG_ZHANG),
    examples=EXAMPLES,
    group=Group.FURTHER,
)
