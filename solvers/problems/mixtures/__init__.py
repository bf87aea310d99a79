"""Mixtures of liquids: their components, their vapour, and reactions among them."""
