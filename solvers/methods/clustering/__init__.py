"""Clustering: k-means, and three ways of adding its centres one at a time."""
