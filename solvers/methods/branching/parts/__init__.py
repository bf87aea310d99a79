"""The relaxations, the best point, the choice of a split, and the records of branch and bound."""
