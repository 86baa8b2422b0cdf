"""A stand's fuels and the fire that they would carry. Equation numbers are those of the medfate book, version 0.8.2."""
