"""From a config to a model that is ready to step, and its weather."""
