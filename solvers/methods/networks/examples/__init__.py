"""The examples that teach the methods for networks."""

from solvers.methods.networks.examples.routes_and_trees import ROUTES_AND_TREES
from solvers.methods.networks.examples.shipping_and_covering import COVERING, SHIPPING

EXAMPLES = (*ROUTES_AND_TREES, *SHIPPING, *COVERING)
