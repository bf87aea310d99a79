"""What pages are put together from: the player, and the panels round it."""
