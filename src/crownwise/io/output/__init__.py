"""Result files and restart files."""
