"""Scoring a run against observations."""
