"""What is declared once: the fields of the state, the parameters and the published variables."""
