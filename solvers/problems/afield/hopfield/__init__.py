"""The problems that a Hopfield network takes."""
