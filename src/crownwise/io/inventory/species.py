"""From a file's species to the run's plant types."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from crownwise.errors import InputError
from crownwise.io.inventory.stems import codes_of, listed, refuse_rows
from crownwise.io.tables.table import Table, tidy
from crownwise.jit.records import Integers, Truths
from crownwise.state.parameters.catalogue import built_in_types
from crownwise.state.parameters.declaration import suggestion

SKIP, OTHERS = "skip", "*"
_LATIN = {
    "populus tremuloides": "trembling_aspen",
    "acer rubrum": "red_maple",
    "acer saccharum": "sugar_maple",
}


def _spelling(name: str) -> str:
    return tidy(name).replace("_", " ")


def _key_of(species: str, keys: Collection[str]) -> str:
    """A code may be padded with zeros, and a Latin name followed by its author."""
    name = _spelling(species)
    if name in keys:
        return name
    if name.isdigit():
        return next((key for key in keys if key.isdigit() and key.lstrip("0") == name.lstrip("0")), OTHERS)
    binomial, rest = " ".join(name.split()[:2]), name.split()[2:]
    authored = binomial in _LATIN or any("." in word for word in rest)
    return binomial if binomial in keys and authored and not {"x", "×"} & set(rest) else OTHERS


def _refuse_unknown_type(pft: str, known: Sequence[str]) -> InputError:
    return InputError(
        f"inventory.species: {pft!r} is not one of this run's plant types. "
        + (
            "Add it to vegetation.pfts, or remove vegetation.pfts to take the types from the inventory"
            if pft in built_in_types()
            else f"{suggestion(pft, known)} A type of your own needs vegetation.parameters, and a place in "
            "vegetation.pfts if that is given"
        )
    )


def assign_types(
    table: Table,
    column: str,
    wanted: Truths,
    mapping: Mapping[str, str],
    known: Sequence[str],
    defaults: Mapping[str, str] | None = None,
) -> tuple[list[str], Integers, list[str]]:
    """The plant types that the wanted rows use, each row's index among them or -1, and notices.

    `defaults` are the format's own codes, which `mapping` overrules.
    """
    rows, species = codes_of(table.texts(column)[column])
    sources = (_LATIN, {name: name for name in known}, defaults or {}, mapping)
    names = {_spelling(name): pft for source in sources for name, pft in source.items()}
    keys = [_key_of(name, names) for name in species]
    chosen = [names.get(key) for key in keys]
    unknown = np.array([pft is None for pft in chosen])[rows] & wanted
    refuse_rows(
        table,
        column,
        unknown,
        f"Give a plant type for {listed([repr(species[k]) for k in np.unique(rows[unknown])])} under "
        f"inventory.species; '*' stands for all others, and {SKIP} leaves one out.",
    )
    counts = np.bincount(rows[wanted], minlength=len(species))
    present = [k for k in np.argsort(-counts, kind="stable") if counts[k]]
    types = [pft for pft in dict.fromkeys(chosen[k] for k in present) if pft and pft != SKIP]
    for pft in types:
        if pft not in known:
            raise _refuse_unknown_type(pft, known)
    types.sort(key=list(known).index)

    notices = []
    if caught := [f"{species[k]!r} ({counts[k]:,})" for k in present if keys[k] == OTHERS]:
        notices.append(f"'*' in inventory.species gave {names[OTHERS]} to the rows of {listed(caught)}")
    if unused := [repr(key) for key in mapping if _spelling(key) not in {OTHERS, *keys}]:
        notices.append(f"no row matches {listed(unused)} of inventory.species")
    indices = np.array([types.index(pft) if pft in types else -1 for pft in chosen])
    return types, np.where(wanted, indices[rows], -1), notices
