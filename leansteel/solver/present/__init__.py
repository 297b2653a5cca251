"""Evaluated designs as results, by name."""
