"""ANSI/AISC 360-22, Specification for Structural Steel Buildings."""

from leansteel.solver.codes.aisc_360.code import Aisc360

__all__ = ["Aisc360"]
