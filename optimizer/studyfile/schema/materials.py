"""Declares the keys of [materials.NAME]."""

from typing import Annotated, Any, ClassVar

from pydantic import Field

from ..quantities import units
from .fields import Label, Plain, Table, Thickness, key
from .special_values import Magnitude
from .values import NOT_NEGATIVE, POSITIVE, Bounds, Number

Modulus = Annotated[Any, Number(units.STRESS, POSITIVE)]
Strength = Annotated[Any, Number(units.STRENGTH, POSITIVE)]
CompressiveStrength = Annotated[Any, Magnitude(units.STRENGTH, POSITIVE)]
Strain = Annotated[Any, Number(bounds=Bounds(lambda value: 0 < value < 1, 'lie between 0 and 1, such as "0.8 %"'))]
# No solid expands by a thousandth a kelvin: such a value has lost its factor of a millionth.
_SMALL = Bounds(lambda value: abs(value) < 1e-3, 'be some millionths a kelvin, such as "23 ppm/K"')
_EXPONENT = Bounds(lambda value: 1 < value <= 1000, "lie above 1 and at most at 1000; metals have 3 to 50")
Expansion = Annotated[Any, Number(units.EXPANSION, _SMALL)]


class MaterialTable(Table):
    """A metal has E, nu and density; a fiber ply has E1, E2, G12, nu12 and density."""

    unlike: ClassVar[dict[str, str]] = {
        "nu21 v21 nutl vtl nuyx vyx": "is the minor Poisson's ratio; give the major one, nu12 = nu21 · E1 / E2",
        "e3 e33 ez g13 g23 g31 gxz gyz nu13 nu23 v13 v23 zt zc s13 s23 alpha3": (
            "is through the thickness, which thin walls do not take; remove it"
        ),
        "g shearmodulus": "follows from E and nu in a metal, so remove it; a fiber ply has G12",
        "t thickness": "belongs to the wall; the thickness of one ply of this material is ply_thickness",
        "gamma unitweight specificweight": "is a weight; give the mass per volume as density",
    }

    E: Modulus = key("Young's modulus of a metal.", also="modulus youngs_modulus young elastic_modulus")
    nu: Plain = key("Poisson's ratio of a metal.", also="v poisson poissons_ratio poisson_ratio")
    E1: Modulus = key("A ply's modulus along the fibers.", also="E11 EL Ex Exx")
    E2: Modulus = key("A ply's modulus across the fibers.", also="E22 ET Ey Eyy")
    G12: Modulus = key("A ply's shear modulus in its plane.", also="GLT Gxy G21 E6")
    nu12: Plain = key("A ply's major Poisson's ratio.", also="v12 nuLT vLT nuxy vxy prxy mu12 poisson12")
    density: Annotated[Any, Number(units.DENSITY, POSITIVE)] = key("Mass per volume.", also="rho dens mass_density")
    yield_strength: Strength = key("A metal's yield strength.", also="fy Fty yield yield_stress sigma_y Rp0.2")
    ramberg_osgood: Annotated[Any, Number(bounds=_EXPONENT)] = key(
        "The exponent n of a metal's rounded stress-strain curve, for collapse.", also="n ramberg_osgood_exponent"
    )
    tensile_strength: Strength = key(
        "The stress at which a metal breaks, for collapse.", also="fu Ftu uts Rm ultimate_strength"
    )
    Xt: Strength = key("A ply's strength in tension along the fibers.", also="F1t")
    Xc: CompressiveStrength = key("A ply's strength in compression along the fibers.", also="F1c")
    Yt: Strength = key("A ply's strength in tension across the fibers.", also="F2t")
    Yc: CompressiveStrength = key("A ply's strength in compression across the fibers.", also="F2c")
    S: Strength = key("A ply's strength in shear in its plane.", also="S12 F6 F12 SL")
    strain_limits: Annotated[list[Strain], Field(min_length=3, max_length=3)] | None = key(
        "A ply's strains at failure, in place of its strengths: along, across and in shear."
    )
    cost: Annotated[Any, Number(units.per_mass(units.NUMBER), NOT_NEGATIVE, bare=True)] = key(
        "The price of a kilogram.", also="price"
    )
    source: Label | None = key("Where the values come from.")
    alpha: Expansion = key("A metal's thermal expansion.", also="cte thermal_expansion expansion")
    alpha1: Expansion = key("A ply's thermal expansion along the fibers.", also="alpha11 alphaL cte1 cte11")
    alpha2: Expansion = key("A ply's thermal expansion across the fibers.", also="alpha22 alphaT cte2 cte22")
    ply_thickness: Thickness = key(
        "Of each ply or sheet of it in a lay-up, in place of the wall's.", also="t_ply cpt cured_ply_thickness"
    )
