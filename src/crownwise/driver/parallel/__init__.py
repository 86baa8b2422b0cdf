"""Ensembles and regions, cut into blocks that run independently and are then joined."""
