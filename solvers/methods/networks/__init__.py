"""Methods for problems on a network."""
