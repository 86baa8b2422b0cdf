"""The owner of the state, the calendar, and the compiled step that calls the processes in their order."""
