"""Patches: gaps, their fusion, and seed that moves among them."""
