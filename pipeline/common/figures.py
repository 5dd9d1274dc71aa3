"""Set the limits past which a figure tells a reader nothing, for the tables and the reports alike."""

LEAST_TELLING = 0.01
"""Without failures, a lower limit on reliability under this shows only that the time in service is short."""
WIDEST_FINDING = 0.6
"""Between limits further apart than this, a reliability is no figure to act on."""
