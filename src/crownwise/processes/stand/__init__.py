"""Crown layers, mortality, recruitment and cohort fusion."""
