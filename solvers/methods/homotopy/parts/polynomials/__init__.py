"""The paths of the total-degree homotopy, and the roots at their ends."""
