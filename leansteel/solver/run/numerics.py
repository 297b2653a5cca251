"""The numerical environment that every entry point runs in."""

from leansteel.solver.work import numerics

__all__ = ["numerics"]
