"""From a config to a finished run: the first state, the simulation, its spin-up, and ensembles and regions."""
