"""The picture of a clustering, whatever the method."""

from plots.clustering.clusters import draw_clusters

PICTURES = {"cluster": draw_clusters}
