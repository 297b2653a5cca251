"""The document compiled into arrays."""

from leansteel.solver.model.build import Model, build

__all__ = ["Model", "build"]
