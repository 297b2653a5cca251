"""The solver's entry points."""
