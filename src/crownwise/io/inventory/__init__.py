"""Stands from plot inventories."""
