"""Compilation, SIMD lanes, records and small solvers."""
