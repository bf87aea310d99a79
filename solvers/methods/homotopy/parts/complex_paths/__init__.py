"""Paths through complex points."""
