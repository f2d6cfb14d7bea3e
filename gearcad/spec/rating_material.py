"""A material in a design file: a name, or a table that changes a named one or defines its own."""

from dataclasses import replace
from typing import Annotated, Any, Self, TypeAlias

from pydantic import BeforeValidator, model_validator

from gearcad.spec.table import Table
from gearcad.spec.values import number, one_of
from gearengine.errors import InputError
from gearengine.rating import materials
from gearengine.rating.materials import Material

Strength: TypeAlias = Annotated[float, number(1, 5000, "MPa")]

FIELDS = {
    "sigma_Hlim": "contact_limit",
    "sigma_Flim": "root_limit",
    "yield_strength": "yield_strength",
    "youngs_modulus": "youngs_modulus",
    "poisson_ratio": "poisson_ratio",
    "density": "density",
}
"""The keys that go straight into a `Material`, and their names there."""


class MaterialTable(Table):
    name: Annotated[str, one_of(*materials.material_names())] | None = None
    quality: Annotated[str, one_of(*materials.QUALITIES)] = "MQ"
    group: Annotated[str, one_of(*materials.GROUPS)] | None = None
    hardness: Annotated[float, number(50, 1200, "HV")] | None = None
    sigma_Hlim: Strength | None = None
    sigma_Flim: Strength | None = None
    yield_strength: Strength | None = None
    youngs_modulus: Annotated[float, number(1000, 700_000, "MPa")] | None = None
    poisson_ratio: Annotated[float, number(0, 0.5)] | None = None
    density: Annotated[float, number(500, 20_000, "kg/m³")] | None = None

    @model_validator(mode="after")
    def _require_consistency(self) -> Self:
        self.refuse_both("name", "group").refuse_both("quality", "group")
        if self.name is None and None in (self.group, self.sigma_Hlim, self.sigma_Flim):
            raise ValueError(
                "give a name; or a group, sigma_Hlim and sigma_Flim for a material of your own"
            )
        try:
            group = self.material.group
        except InputError as error:
            raise ValueError(str(error)) from None
        for key in ("yield_strength",) if self.name else ("yield_strength", "hardness"):
            if self.given(key) and group not in materials.THROUGH_HARDENED:
                raise ValueError(f"{key} has an effect only in groups St and V, not in {group}")
        return self

    @property
    def material(self) -> Material:
        if self.name is not None:
            base = materials.named_material(self.name, self.quality, self.hardness)
        else:
            assert self.group is not None
            scale = 1.0 if self.group == "St" else materials.BRINELL_PER_VICKERS
            brinell = None if self.hardness is None else self.hardness * scale
            base = Material("user-defined", self.group, 0.0, 0.0, brinell)
        stated = {field: getattr(self, key) for key, field in FIELDS.items()}
        return replace(base, **{key: value for key, value in stated.items() if value is not None})


def _name_as_table(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


NameOrMaterial: TypeAlias = Annotated[MaterialTable, BeforeValidator(_name_as_table)]
