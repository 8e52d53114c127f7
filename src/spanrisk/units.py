"""Constants of the unit system that all calculations use: kN, m, t and s."""

GRAVITY = 9.80665  # m/s2
MPA = 1000.0  # kN/m2
