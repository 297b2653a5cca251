"""The design codes. A new one is a `Code` subclass, listed here and in the document's `code.name`."""

from leansteel.solver.codes.aisc_360 import Aisc360
from leansteel.solver.codes.aisc_asd_1963 import AiscAsd1963
from leansteel.solver.codes.allowable_stress import AllowableStress
from leansteel.solver.codes.base import Code
from leansteel.solver.codes.en_1993 import En1993

CODES: dict[str, type[Code]] = {code.name: code for code in (AllowableStress, AiscAsd1963, Aisc360, En1993)}
