"""Readers of what users measure: series in time, leaf dates, censuses and tables of rates."""
