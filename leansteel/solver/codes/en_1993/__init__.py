"""EN 1993-1-1:2005 with its 2009 corrigendum.

Formulas and reports here use the Eurocode's axes: y is the strong axis and z the weak one. The table's columns
keep AISC's, so the Eurocode's Iy is `section.Ix`, and its Iz is `section.Iy`.
"""

from leansteel.solver.codes.en_1993.code import En1993

__all__ = ["En1993"]
