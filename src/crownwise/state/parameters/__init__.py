"""Physical constants, plant types, soils and process parameters."""
