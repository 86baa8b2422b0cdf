"""Invasion experiments, which find the value of a trait that competition favours."""
