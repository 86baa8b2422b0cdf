"""How the commands talk to a terminal."""

from rich.console import Console

from crownwise.engine.model import kernels_are_compiled


def console(stderr: bool = False) -> Console:
    """Markup is off, so that a user's text is printed as it is."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)


def mention_compiling(stepping: bool) -> None:
    if not kernels_are_compiled(stepping):
        console(stderr=True).print("Compiling the kernels for this machine. That takes about a minute, once.")
