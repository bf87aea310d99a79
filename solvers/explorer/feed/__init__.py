"""Kalaba, Tesfatsion and Wang's Feed: all partial derivatives to some order, in one sweep through a formula."""
