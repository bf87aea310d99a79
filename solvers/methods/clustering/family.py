"""The clustering methods."""

from solvers.core.method import Family, Group
from solvers.methods.clustering.examples import EXAMPLES
from solvers.methods.clustering.global_k_means import GLOBAL_K_MEANS
from solvers.methods.clustering.k_means import K_MEANS
from solvers.methods.clustering.modified_global_k_means import MODIFIED_GLOBAL_K_MEANS
from solvers.methods.clustering.nonsmooth_clustering import NONSMOOTH_CLUSTERING

CLUSTERING = Family(
    name="clustering",
    title="Clustering",
    summary="Centres drift to the middle of their rows, and each new one is placed where it would gain most.",
    methods=(K_MEANS, GLOBAL_K_MEANS, MODIFIED_GLOBAL_K_MEANS, NONSMOOTH_CLUSTERING),
    examples=EXAMPLES,
    group=Group.DATA,
    showpiece=3,
)
