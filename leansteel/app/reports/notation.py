"""The symbols of a report. Results name a section's axes as AISC does; a Eurocode report must use the Eurocode's."""

import re
from dataclasses import dataclass
from functools import cache

from markupsafe import Markup, escape

_EUROCODE = {
    "Ix": "Iy",
    "Iy": "Iz",
    "rx": "iy",
    "ry": "iz",
    "r": "i_min",
    "J": "It",
    "Cw": "Iw",
    "C": "Wt",
    "Sx": "Wel,y",
    "Sy": "Wel,z",
    "Zx": "Wpl,y",
    "Zy": "Wpl,z",
    "d": "h",
    "bf": "b",
    "Fy": "fy",
    "Fu": "fu",
    "Sx_top": "Wel,y,top",
    "Sx_bottom": "Wel,y,bottom",
    "Sy_heel": "Wel,z,heel",
    "bf_bottom": "b_bottom",
    "xc": "yc",
    "yc": "zc",
    "xo": "y0",
    "yo": "z0",
    "r_single": "i_single",
    "Av_minor": "Av,y",
    "Lx": "Lcr,y",
    "Ly": "Lcr,z",
    "Lt": "Lcr,T",
    "Lb": "L_LT",
    "Kx": "Lcr,y/L",
    "Ky": "Lcr,z/L",
    "Kt": "Lcr,T/L",
}
# A single angle's Ix and Iy are about its principal axes, which each code has other letters for.
_ANGLE = {"Ix": "Iw", "Iy": "Iz", "rx": "rw", "ry": "rz", "Sx": "Sw", "Sy": "Sz", "Zx": "Zw", "Zy": "Zz"}
_ANGLE |= {"Sy_heel": "Sz,heel"}
_EUROCODE_ANGLE = {
    "Ix": "Iu",
    "Iy": "Iv",
    "rx": "iu",
    "ry": "iv",
    "rx_leg": "i_leg,max",
    "ry_leg": "i_leg",
    "Sx": "Wel,u",
    "Sy": "Wel,v",
    "Zx": "Wpl,u",
    "Zy": "Wpl,v",
    "Sy_heel": "Wel,v,heel",
    "xo": "u0",
    "yo": "v0",
}
_SPELLED = {
    "Pc_yielding": "Pc,yielding",
    "Pc_rupture": "Pc,rupture",
    "Mn_braced": "Mn,braced",
    "Lb_equivalent": "Lb,eq",
    "chi_LT_unmodified": "chi_LT,plain",
    "lambda_LT0": "lambda_LT,0",
    "gamma_M2_joints": "gamma_M2",
    "Fe by E4": "Fe,E4",
    "Pc_eccentric": "Pc,eccentric",
    "F'e": "F′_e",
}
_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "eta": "η", "lambda": "λ", "rho": "ρ", "phi": "φ", "chi": "χ"}
_GREEK |= {"pi": "π", "Phi": "Φ", "Sigma": "Σ", "Omega": "Ω"}
_WORDS = {"class", "weight", "perimeter", "price", "leg", "gap", "factor", "moment", "amplification", "net_area", "KL"}
_SUBSCRIPTED = re.compile(rf"({'|'.join(_GREEK)}|[^\W\d_]′?)_?([\w,]*)")


@dataclass(frozen=True)
class Notation:
    eurocode: bool
    angle: bool = False  # the section in hand is a single angle

    @property
    def axes(self) -> str:
        if not self.eurocode:
            return "A section's strong axis is x–x and its weak axis y–y."
        return "A section's strong axis is y–y and its weak axis z–z, as in EN 1993."

    @property
    def angle_axes(self) -> str:
        if not self.eurocode:
            return (
                "An angle bends about its principal axes: x in a check is the major one, w, and y is the minor one, z."
            )
        return (
            "In an angle's checks z is its minor principal axis, v. In bending y is the major one, u; in buckling it "
            "is the weaker of the axes along its legs."
        )

    def name(self, key: str) -> str:
        """In plain text."""
        if self.angle and key in (own := _EUROCODE_ANGLE if self.eurocode else _ANGLE):
            return own[key]
        return _EUROCODE.get(key, key) if self.eurocode else key

    def symbol(self, key: str) -> Markup:
        """In MathML."""
        name = self.name(key)
        return Markup(_symbol(_SPELLED.get(name, name), self.eurocode))


@cache
def _symbol(name: str, barred: bool) -> str:
    """The Eurocode's relative slendernesses are `barred`."""
    if "/" in name and not set(name) & set(" ("):
        return f"<mrow>{'<mo>/</mo>'.join(_symbol(part, barred) for part in name.split('/'))}</mrow>"
    if name in _WORDS or not (found := _SUBSCRIPTED.fullmatch(name)):
        return f"<mtext>{escape(name)}</mtext>"
    letter, below = _GREEK.get(found[1], found[1]), found[2].replace("_", ",")
    base = f'<mi mathvariant="normal">{letter}</mi>' if letter in "πΦΣΩ" else f"<mi>{letter}</mi>"
    if barred and letter == "λ":
        base = f'<mover accent="true">{base}<mo>¯</mo></mover>'
    return f"<msub>{base}<mtext>{below}</mtext></msub>" if below else base
