"""YAML as people write it, loaded safely and within limits, and written so that it reads back."""

import re
from typing import Any, ClassVar

import yaml

from crownwise.errors import InputError

MAX_NESTING = 20
MAX_VALUES = 2_000_000


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Plain scalars follow YAML 1.2: `3e-5` is a number, `010` is ten, and dates and `12:30` stay text."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        None, None, f"the key {key.value!r} is given twice", key.start_mark
                    )
                seen.add(key.value)
        return super().construct_mapping(node, deep)


class _Dumper(yaml.SafeDumper):
    """Quotes any text that this loader, or one of YAML 1.1, would take for something else."""


for _tag, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?\d+(_\d{3})*",
    "float": r"[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.(inf|Inf|INF))|\.(nan|NaN|NAN)",
    "merge": r"<<",
}.items():
    for _kind in (_Loader, _Dumper):
        _kind.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"(?:{_pattern})$"), None)
_Loader.add_constructor("tag:yaml.org,2002:int", lambda loader, node: int(node.value))


def _check_extent(text: str, where: str) -> None:
    """Count nesting and values as they would be with every alias expanded, before anything is built."""
    anchored: dict[str, tuple[int, int]] = {}
    # For each open collection: its anchor, the values before it, and the depth reached inside it.
    opened: list[list[Any]] = [[None, 0, 0]]
    values = 0
    for event in yaml.parse(text, Loader=_Loader):
        depth = 0
        if isinstance(event, yaml.AliasEvent):
            size, depth = anchored.get(
                event.anchor or "", (MAX_VALUES if any(event.anchor == o[0] for o in opened) else 1, 0)
            )
            values += size
        elif isinstance(event, yaml.CollectionStartEvent):
            opened.append([event.anchor, values, 0])
            values += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before, inside = opened.pop()
            depth = inside + 1
            anchored[anchor] = values - before, depth
        else:
            values += 1
        opened[-1][2] = max(opened[-1][2], depth)
        if len(opened) + depth > MAX_NESTING + 1:
            raise InputError(f"{where}: nested more than {MAX_NESTING} deep, which is the limit")
        if values > MAX_VALUES:
            raise InputError(
                f"{where}: more than {MAX_VALUES:,} values once aliases are expanded, which is the limit"
            )


def parse_yaml(text: str, where: str) -> Any:
    text = re.sub(
        r"(?m)(?:^ *|(?<=:))\xa0[ \xa0]*", lambda gap: " " * len(gap[0]), text
    )  # pasted from a web page
    try:
        _check_extent(text, where)
        return yaml.load(text, Loader=_Loader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        line = text.splitlines()[mark.line : mark.line + 1] if mark else []
        hint = " Indent with spaces, not tabs." if line and "\t" in line[0] else ""
        raise InputError(f"{where}, line {mark.line + 1 if mark else '?'}: {error.problem}.{hint}") from None
    except (yaml.YAMLError, ValueError, KeyError) as error:
        raise InputError(f"{where}: not readable as YAML: {error}") from None


def dump_yaml(tree: Any) -> str:
    return yaml.dump(tree, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)
