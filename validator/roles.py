"""The families that the roles of a Report fall into, and their names in words."""

CONDUCTED = (
    *("power", "measured_power", "target_power", "max_power", "chain_power", "total_power", "average_power"),
    "compared_power",
)
RADIATED = ("eirp", "average_eirp", "erp")
POWERS = (*CONDUCTED, *RADIATED)
GAINS = ("gain", "directional_gain")
LIMITS = tuple(f"{name}_limit" for name in ("density", "e", "h", "power", "exclusion", "sar", "ratio", "splsr"))
EXPOSURES = ("density", "exclusion_value", "sar", "e_field", "h_field")
"""What is held against a limit of its own kind, one transmitter at a time."""
TERM_OF = {"ratio_sum": "ratio", "density_sum": "density", "sar_sum": "sar", "combined_distance": "safe_distance"}
"""The totals, and what each is a total of."""
RESULTS = (
    *("density", "exclusion_value", "safe_distance", "ratio", "margin", "splsr", "allowed_gain", "allowed_power"),
    *("near_field", "sphere_area", *LIMITS, *TERM_OF),
)
"""Roles that are never inputs: where one cannot be recomputed it is unchecked."""
VAGUE = ("operand", "other", "unknown")
ROOT_OF_POWER = ("e_field", "h_field", "safe_distance")
"""Quantities that go with the square root of the power."""

_NAMES = {
    "max_power": "tune-up maximum",
    "eirp": "EIRP",
    "erp": "ERP",
    "average_eirp": "time-averaged EIRP",
    "average_power": "time-averaged power",
    "chain_power": "power of one chain",
    "compared_power": "power held against the threshold",
    "duty": "duty factor",
    "density": "power density",
    "near_field": "λ/2π distance",
    "far_field": "far-field distance",
    "e_field": "electric field",
    "h_field": "magnetic field",
    "flux": "flux density",
    "field_level": "field strength",
    "sar": "SAR",
    "splsr": "SPLSR",
    "ratio_sum": "sum of ratios",
    "sar_sum": "sum of SAR",
    "density_sum": "sum of power densities",
    "allowed_gain": "largest permitted gain",
    "allowed_power": "largest permitted power",
    "density_limit": "power density limit",
    "e_limit": "electric field limit",
    "h_limit": "magnetic field limit",
    "power_limit": "power threshold",
    "exclusion_limit": "exclusion threshold",
    "sar_limit": "SAR limit",
    "ratio_limit": "limit for a sum of ratios",
    "splsr_limit": "SPLSR criterion",
    **dict.fromkeys(VAGUE, "figure"),
}


def in_words(role: str) -> str:
    return _NAMES.get(role, role.replace("_", " "))


def family_of(role: str) -> tuple[str, ...]:
    """The roles under which one and the same number may be printed again."""
    return next((family for family in (POWERS, GAINS, ("distance", "safe_distance")) if role in family), (role,))


KIND_OF = {
    **dict.fromkeys((*POWERS, "power_limit", "service_limit", "allowed_power"), "power"),
    **dict.fromkeys((*GAINS, "allowed_gain"), "gain"),
    **dict.fromkeys(("density", "density_limit", "density_sum"), "density"),
    **dict.fromkeys(("distance", "test_distance", "safe_distance", "combined_distance", "size"), "distance"),
    **dict.fromkeys(("wavelength", "near_field", "far_field"), "distance"),
    **dict.fromkeys(("frequency", "centre_frequency"), "frequency"),
    **dict.fromkeys(("e_field", "e_limit", "field_level"), "e_field"),
    **dict.fromkeys(("h_field", "h_limit"), "h_field"),
    **dict.fromkeys(("sar", "sar_limit", "sar_sum"), "sar"),
    "flux": "flux",
    "sphere_area": "area",
}
"""The kind of unit of each role that has one."""
