"""Files from what the player has drawn (`plots/player/export`). Nothing here draws, and nothing needs a browser."""
