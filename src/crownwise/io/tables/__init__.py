"""Users' files as they really come: archives, encodings, tables, numbers, dates and units."""
