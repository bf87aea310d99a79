"""Proofs about the roots in a box, by interval arithmetic."""
