"""What one plant does: gas exchange, water supply, phenology and growth."""
