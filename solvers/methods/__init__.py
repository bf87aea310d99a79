"""One package for each family. In it, one file for each method, and `parts` for what only that family needs."""
