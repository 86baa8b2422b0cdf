"""The science. Each function states its source; docs/architecture.md finds a process by its name."""
