"""SPITFIRE's fuel classes, with the values of FATES's default parameters. The first four are dead wood by size."""

TWIGS, SMALL_BRANCHES, LARGE_BRANCHES, TRUNKS, LEAF_LITTER, LIVE_GRASS, FUEL_CLASSES = range(7)

SURFACE_TO_VOLUME = (13.0, 3.58, 0.98, 0.2, 66.0, 66.0)  # cm-1
BULK_DENSITY = (15.4, 16.8, 19.6, 999.0, 4.0, 4.0)  # kg m-3
#: All burns up to this moisture over that of extinction; then an intercept, less a slope times that ratio.
DRY_BURN = (
    (0.18, 1.12, 0.62),
    (0.12, 1.09, 0.72),
    (0.0, 0.98, 0.85),
    (0.0, 0.8, 0.8),
    (0.24, 1.15, 0.62),
    (0.24, 1.15, 0.62),
)
#: Beyond this ratio, the share that burns falls with this slope to none at extinction.
DAMP_BURN = ((0.72, 2.35), (0.51, 1.47), (0.38, 1.06), (1.0, 0.8), (0.8, 3.2), (0.8, 3.2))
