"""The config's section for what opens the canopy: treefall, fire, logging and land use."""

from pathlib import PurePath
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from crownwise.io.config.base import Date, FilePath, Names, Number, Section, Whole, key, section
from crownwise.io.config.files import TableFile
from crownwise.io.config.forcing import NamedFile
from crownwise.state.cell import INPUT_BOUNDS

Use = Literal["primary", "secondary", "pasture", "cropland"]
Share = Annotated[Number, Field(ge=0, le=1)]
Ignitions = Annotated[Number, Field(ge=0, le=INPUT_BOUNDS["ignitions"][1])]


class BurnRecipe(Section):
    land: Use | None = key(None, "The only land use that it burns. Default: primary and secondary land")
    intensity: Number = key(200, "Of the front, in kW m-1. It sets the height of scorch", 1, 1e5)
    fuel_moisture: Number = key(0.1, "Water per dry mass of all fuel. It sets how much burns", 0, 0.24)
    kill: Number = key(0, "The least share of woody plants that die; 1 replaces the stand", 0, 1)


class LoggingRecipe(Section):
    land: Literal["primary", "secondary"] | None = key(None, "The only land use that it logs. Default: both")
    pfts: Names | None = key(None, "The types to fell. Default: all woody ones")
    min_dbh_cm: Number = key(0, "Thinner trees are not felled", 0, 1500)
    max_dbh_cm: Number | None = key(None, "Nor are thicker ones", 0, 1500)
    fraction: Number = key(1, "Share of those trees that are felled", 1e-6, 1)
    collateral: Number = key(
        0.05, "Share of the canopy's trees that die of damage, however few are felled", 0, 1
    )
    mechanical: Number = key(0.05, "Share of the trees up to `road_dbh` that roads kill, likewise", 0, 1)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.max_dbh_cm is not None and self.max_dbh_cm <= self.min_dbh_cm:
            raise ValueError("max_dbh_cm must be above min_dbh_cm")
        return self


class Dated(Section):
    date: Date = key(..., "It happens as this day begins")
    every_years: Whole | None = key(None, "Repeat it with this rotation", 1, 100_000)
    until: Date | None = key(None, "The last day for a repeat")
    area: Number = key(1, "Share of the land that it treats", 1e-9, 1)

    @model_validator(mode="after")
    def _on_days(self) -> Self:
        if self.date.second:
            raise ValueError("date: give a day without a time")
        if self.until and (not self.every_years or self.until < self.date):
            raise ValueError("until needs every_years, and cannot be before the date")
        return self


class Burn(BurnRecipe, Dated):
    pass


class Logging(LoggingRecipe, Dated):
    target_carbon: Number | None = key(
        None, "Treat only as much of that as yields this harvest, in kg m-2 of the cell", 1e-9, 100
    )


class Transition(Section):
    year: Whole = key(..., "It happens as this year begins", 1, 200_000)
    from_: Use = key(..., "The land use that it leaves", alias="from")
    to: Literal["secondary", "pasture", "cropland"] = key(
        ..., "The new one. Forest that becomes secondary is clear-cut"
    )
    fraction: Number = key(..., "Share of the cell", 0, 1)

    @model_validator(mode="after")
    def _changes(self) -> Self:
        if self.from_ == self.to != "secondary":
            raise ValueError(f"{self.to} to {self.to} changes nothing")
        return self


class LandUse(TableFile):
    first: dict[Use, Share] = key(
        {}, "Shares of the cell at the start, unless it is a restart. What is left is primary"
    )
    path: FilePath | None = key(None, "A yearly table of transitions")
    transitions: list[Transition] = key([], "Transitions, in place of a table or beside it")

    @model_validator(mode="after")
    def _whole(self) -> Self:
        whole = sum(self.first.values())
        if whole > 1.0 + 1e-6 or ("primary" in self.first and whole < 1.0 - 1e-6):
            raise ValueError(f"first: the shares add up to {whole:g}, not 1")
        return self


class Disturbance(Section):
    treefall: bool = key(False, "Canopy deaths open gaps, which become patches")
    rate: Number = key(0, "Yearly rate of events that kill every plant where they strike", 0, 2)
    max_patches: Whole = key(
        10,
        "The most patches on each soil, for each type without competition, and of each kind of forest",
        1,
        200,
    )
    fire: bool = key(False, "Wildfire, by SPITFIRE")
    ignitions: Ignitions | Annotated[list[Ignitions], Field(min_length=12, max_length=12)] | NamedFile = key(
        3, "Per km2 and year: a number, twelve months, or the path of a table"
    )
    fuel_weighting: Literal["surface", "mass"] = key(
        "surface", "Fuel classes count in the spread as in Rothermel's model, or as in FATES"
    )
    burns: list[Burn] = key([], "Prescribed burns")
    logging: list[Logging] = key([], "Harvests")
    land_use: LandUse | None = key(None, "Pasture, cropland, and changes among the uses")
    host_burn: BurnRecipe = section(BurnRecipe, "How a burn that a host asks for is done")
    host_harvest: LoggingRecipe = section(LoggingRecipe, "How a harvest that a host asks for is done")

    @field_validator("ignitions", "land_use", mode="before")
    @classmethod
    def _may_be_a_path(cls, given: Any) -> Any:
        is_path = isinstance(given, str | PurePath) and not str(given).replace(".", "").isdigit()
        return {"path": given} if is_path else given

    @field_validator("burns", "logging", mode="before")
    @classmethod
    def _may_be_one(cls, given: Any) -> Any:
        return [given] if isinstance(given, dict) else given
