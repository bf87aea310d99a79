"""Four reductions. Each builds an instance of another problem, whose answer is yes exactly when this one's is."""
