"""Files in and out: configs, tables, forcing, inventories, results and restarts."""
