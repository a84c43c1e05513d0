"""The families that the roles of a Report fall into."""

_POWER_STEPS = (
    ("field_level",),
    ("measured_power", "target_power", "chain_power"),
    ("power",),
    ("total_power",),
    ("max_power",),
    ("average_power",),
    ("eirp",),
    ("average_eirp",),
    ("erp",),
    ("compared_power",),
)
STAGES = {role: stage for stage, roles in enumerate(_POWER_STEPS) for role in roles}
"""The power roles, in the order in which one is worked from another."""
RADIATED = ("field_level", "eirp", "average_eirp", "erp")
GAINS = ("gain", "directional_gain")
TERM_OF = {"ratio_sum": "ratio", "density_sum": "density", "sar_sum": "sar", "combined_distance": "safe_distance"}
"""The totals, and what each is a total of."""
LIMITS = {f"{name}_limit" for name in ("density", "e", "h", "power", "exclusion", "sar", "ratio", "splsr")}
RESULTS = {"density", "exclusion_value", "safe_distance", "ratio", "margin", "splsr", "allowed_gain", "near_field"}
"""Roles that are never inputs: where one cannot be recomputed it is unchecked."""
RESULTS |= {*LIMITS, *TERM_OF, "sphere_area"}
ROOT_OF_POWER = ("e_field", "h_field", "safe_distance")
"""Quantities that go with the square root of the power."""
