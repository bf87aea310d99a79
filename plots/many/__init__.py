"""Pictures for many unknowns, which every family gets: the entries of x, the active pieces, and the path's plane."""
