"""Radiation, turbulence, interception and the energy balance."""
