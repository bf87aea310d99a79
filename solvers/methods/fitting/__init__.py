"""Fit a model to data: by least squares, or in other norms by the methods of other families."""
