"""Nested partitions for discrete problems."""
