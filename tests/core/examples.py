"""Every example, under a name that holds its method's, so that `pytest -k NAME` finds a method's shared tests."""

from solvers.registry import FAMILIES

EXAMPLES = {
    f"{example.experiment['method']}: {example.title}": example for family in FAMILIES for example in family.examples
}
