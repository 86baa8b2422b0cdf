"""Weather from files and from the synthetic generator."""
