"""What every section of the config shares: strict keys, and the types for numbers, dates and paths."""

from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from crownwise.engine.timeline import Moment, parse_moment
from crownwise.state.parameters.declaration import suggestion


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        """Refuse unknown keys. Letter case is free in keys and options, and an empty value means the default."""
        if not isinstance(given, dict):
            return given
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        cleaned = {}
        for written, value in given.items():
            key = str(written).strip().lower()
            if key not in fields:
                raise ValueError(f"unknown key {written!r}. {suggestion(key, fields)}")
            if key in cleaned:
                raise ValueError(f"the key {key!r} is given twice")
            annotation = fields[key].annotation
            if isinstance(value, str) and Literal in map(get_origin, (annotation, *get_args(annotation))):
                value = value.strip().lower()
            if value is not None:
                cleaned[key] = value
        return cleaned


def _not_a_switch(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"needs a number, not {str(value).lower()}")
    return value


def _from_config_folder(path: Path, info: ValidationInfo) -> Path:
    folder = (info.context or {}).get("folder", Path())
    try:
        return Path(folder, path.expanduser()).resolve()
    except (RuntimeError, ValueError):  # a name such as ~draft.csv
        return Path(folder, path).absolute()


def as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float | Path) else value


Number = Annotated[float, BeforeValidator(_not_a_switch)]
Whole = Annotated[int, BeforeValidator(_not_a_switch)]
# Older pydantic cannot take `str` itself, which has no signature.
Date = Annotated[Moment, PlainValidator(parse_moment), PlainSerializer(lambda moment: str(moment))]
FilePath = Annotated[Path, AfterValidator(_from_config_folder)]
Names = Annotated[list[str], BeforeValidator(as_list)]


def key(
    default: Any, meaning: str, low: float | None = None, high: float | None = None, **options: Any
) -> Any:
    """Declare a config key. `...` as the default makes it required."""
    return Field(default, description=meaning, ge=low, le=high, **options)


def section(kind: type[Section], meaning: str) -> Any:
    return Field(default_factory=kind, description=meaning)
