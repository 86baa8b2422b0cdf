"""The config's sections that choose among processes."""

from typing import Any, Literal, Self

from pydantic import model_validator

from crownwise.io.config.base import Section, key


class Physics(Section):
    photosynthesis: Literal["crown_integral", "farquhar"] = key(
        "farquhar", "LM3-PPA's integral through a crown, or sunlit and shaded leaves"
    )
    stomata: Literal["leuning", "medlyn", "ball_berry", "sperry"] = key("medlyn", "Stomatal conductance")
    water_supply: Literal["darcy", "soil_potential", "hydraulic"] = key(
        "darcy", "How dry soil limits transpiration. With Sperry's stomata the default is `hydraulic`"
    )
    hydraulic_cost: Literal["supply", "leaf"] = key(
        "supply", "Whose lost conductance Sperry's stomata count as their cost"
    )
    refilling: bool = key(True, "Embolised xylem refills. For `hydraulic` supply and the daily water balance")
    leaf_shedding: bool = key(
        True, "Wilted plants shed leaves as they lose conductance. For `hydraulic` supply"
    )
    growth: Literal["lm3", "sink_limited"] = key(
        "lm3", "Wood grows from surplus carbon, or as turgor and warmth allow"
    )
    cold_phenology: Literal["lm3", "botta"] = key("lm3", "When cold-deciduous leaves come and go")
    large_trees: Literal["logistic", "h0", "h1", "h2"] = key(
        "logistic", "What limits tree size: mortality that rises with it, or one of LM3-PPA's hypotheses"
    )
    crown_sorting: Literal["tallest", "weighted", "h3"] = key("tallest", "Which crowns get the canopy")
    trimming: bool = key(False, "Crowns shed the leaves that do not pay for themselves")
    parameters: dict[str, Any] = key({}, "Overrides of process parameters, by name")

    @property
    def supply(self) -> str:
        return "hydraulic" if self.stomata == "sperry" else self.water_supply

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.stomata == "sperry":
            if self.photosynthesis != "farquhar" or (
                "water_supply" in self.model_fields_set and self.water_supply != "hydraulic"
            ):
                raise ValueError("Sperry's stomata need photosynthesis: farquhar and water_supply: hydraulic")
        elif self.hydraulic_cost != "supply":
            raise ValueError("hydraulic_cost has no effect unless stomata is sperry")
        if not self.leaf_shedding and self.supply != "hydraulic":
            raise ValueError("leaf_shedding has no effect unless water_supply is hydraulic")
        return self


class Modes(Section):
    static_stand: bool = key(False, "Plants neither grow in size, die nor recruit")
    prescribed_physiology: bool = key(False, "NPP per crown area is a parameter of each type")
    prescribed_lai: bool = key(
        False, "A static stand, whose leaf area comes from forcing.lai or else through BMI"
    )
    daily_water_balance: bool = key(
        False, "medfate's basic model: a static stand, a daily step, and water alone"
    )
    competition: bool = key(True, "If false, each type has its own share of the cell")

    @property
    def holds_stand(self) -> bool:
        return self.static_stand or self.prescribed_lai or self.daily_water_balance
