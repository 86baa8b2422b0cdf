"""Snow, soil heat, soil water and soil carbon."""
