"""From a file or a mapping, plus overrides, to a checked Config."""

import copy
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from crownwise.errors import InputError
from crownwise.io.config.base import Section
from crownwise.io.config.schema import Config
from crownwise.io.config.yaml_text import parse_yaml
from crownwise.io.tables.text import decode, read_bytes

MAX_CONFIG_BYTES = 16 * 2**20
#: Overriding one of these keys drops the others, which it could not stand beside.
_ALTERNATIVES = ({"years", "end"}, {"cohorts", "mature", "inventory", "seedlings_per_ha"})

ConfigSource = str | os.PathLike[str] | Mapping[str, Any]
S = TypeVar("S", bound=Section)


def load_config(source: ConfigSource, overrides: Iterable[str] = ()) -> Config:
    """Paths are relative to the config file, or to the working folder for a mapping.

    Each override is `section.key=value`, with the value in YAML.
    """
    if isinstance(source, Mapping):
        origin, folder, tree = "config", Path.cwd(), _plain(source)
    elif isinstance(source, str | os.PathLike):
        path = Path(source)
        origin, folder = str(path), path.absolute().parent
        tree = parse_yaml(decode(read_bytes(path, MAX_CONFIG_BYTES), path), origin)
    else:
        raise InputError(f"a config is a file's path or a mapping, not {source!r}")
    if not isinstance(tree, dict):
        raise InputError(f"{origin}: expected sections such as `site:` and `forcing:`")
    return _validated(tree, overrides, origin, folder)


def member_config(config: Config, number: int, values: Mapping[str, object]) -> Config:
    """One member of an ensemble."""
    return changed_config(
        config, values, f"{config.origin}, member {number} ({', '.join(_overrides(values))})"
    )


def changed_config(config: Config, values: Mapping[str, object], origin: str) -> Config:
    """A single run: the config with these values, by dotted key."""
    tree = config.model_dump(by_alias=True, exclude_unset=True, exclude={"ensemble"}, warnings=False)
    return _validated(tree, _overrides(values), origin, config._folder)


def _overrides(values: Mapping[str, object]) -> list[str]:
    return [f"{dotted}={json.dumps(value, ensure_ascii=False)}" for dotted, value in values.items()]


def load_section(
    kind: type[S], given: Mapping[str, Any], origin: str, overrides: Iterable[str] = (), folder: Path = Path()
) -> S:
    tree = dict(given)
    for override in overrides:
        _apply(tree, override)
    try:
        return kind.model_validate(tree, context={"folder": folder})
    except ValidationError as error:
        raise InputError(f"{origin}: {_explain(error, tree)}") from None


def _validated(tree: dict[str, Any], overrides: Iterable[str], origin: str, folder: Path) -> Config:
    config = load_section(Config, tree, origin, overrides, folder)
    config._origin, config._folder = origin, folder
    return config


def writing_to(config: Config, directory: Path) -> Config:
    return config.model_copy(
        update={"output": config.output.model_copy(update={"directory": directory.resolve()})}
    )


def _plain(value: Any) -> Any:
    """A copy made of dicts and lists, as YAML would give."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def _apply(tree: dict[str, Any], override: str) -> None:
    dotted, equals, text = override.partition("=")
    if not equals or not dotted.strip():
        raise InputError(f"--set {override}: write it as section.key=value, such as forcing.co2=560")
    *parents, last = dotted.strip().split(".")
    for name in parents:
        branch = tree.get(name) or {}
        if not isinstance(branch, dict):
            raise InputError(f"--set {override}: {name} has no keys of its own; set it whole")
        tree[name] = branch = copy.copy(branch)  # an alias may share it with another section
        tree = branch
    for group in _ALTERNATIVES:
        for name in group if last in group else ():
            tree.pop(name, None)
    tree[last] = parse_yaml(text, f"--set {dotted}")


def _explain(error: ValidationError, tree: Any) -> str:
    """One line for each faulty key. Of a union's complaints, the one that got furthest is kept."""
    faults: dict[str, tuple[int, str]] = {}
    for fault in error.errors(include_url=False):
        where, branch = "", tree
        for part in fault["loc"]:
            if isinstance(branch, dict):
                branch = {str(name).strip().lower(): value for name, value in branch.items()}
            if isinstance(branch, list) and isinstance(part, int):
                where, branch = f"{where}[{part}]", branch[part]
            elif isinstance(branch, dict) and str(part).lower() in branch:
                where, branch = f"{where}.{part}", branch[str(part).lower()]
            elif fault["type"] == "missing" and part == fault["loc"][-1]:
                where = f"{where}.{part}"
        message = fault["msg"].removeprefix("Value error, ")
        if fault["type"] == "model_type":
            message = "should hold keys and values"
        if fault["type"] not in ("value_error", "missing"):
            message = f"{message.replace('Input should', 'should')}, but is {str(fault['input'])[:60]!r}"
        rank = 0 if fault["type"].endswith("_type") else 1
        if rank >= faults.get(where, (0, ""))[0]:
            faults[where] = rank, message
    lines = [
        f"{where[1:]}: {message}" if where else message
        for where, (rank, message) in faults.items()
        if rank or not any(other != where and other.startswith(where) for other in faults)
    ]
    return "\n  ".join(lines[:10])
