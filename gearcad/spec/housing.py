"""The [housing] table, and what the design files that may have one have in common."""

from abc import abstractmethod
from typing import Annotated, Any, get_args

from gearcad.spec.design_file import DesignFile
from gearcad.spec.rating import RatingTable
from gearcad.spec.table import Table
from gearcad.spec.values import number, one_of
from gearengine.design import Design
from gearengine.design.housing import HousingMaterial
from gearengine.errors import InputError
from gearengine.progress import Progress
from gearengine.rating.plastics.running import has_oil
from gearengine.synthesis.housing import HousingRequest, design_housed


class HousingTable(Table):
    """[housing]: a housing around the shafts, with its oil and its shifting."""

    material: Annotated[Any, one_of(*get_args(HousingMaterial))] = HousingRequest.material
    ambient_temperature: Annotated[float, number(-40, 80, "°C")] = (
        HousingRequest.ambient_temperature
    )

    def request(self, rating: RatingTable, *, has_load: bool) -> HousingRequest:
        """The table as the engine takes it. Raises `InputError` if [rating] clashes with it."""
        conditions = rating.request().conditions
        if conditions.lubrication == "submerged":
            raise InputError(
                'rating.lubrication = "submerged" cannot be had with [housing], whose oil stays '
                'below its seals; use "dip" or "spray"'
            )
        if self.given("ambient_temperature") and not (has_load and has_oil(conditions)):
            raise InputError(
                "housing.ambient_temperature has no effect without a [load] and oil; remove it"
            )
        is_stated = rating.given("oil_temperature") or rating.given("housing_area")
        return HousingRequest(self.material, self.ambient_temperature, conditions, is_stated)


class HousedFile(DesignFile):
    """A design file whose shafts can have a [housing]. It has a `rating` and a `housing` table."""

    @abstractmethod
    def solve_bare(self, progress: Progress) -> Design:
        """The design without its housing."""

    @abstractmethod
    def housing_request(self) -> HousingRequest | None:
        """What the file asks of a housing, if it has that table."""

    def solve(self, progress: Progress) -> Design:
        if (asked := self.housing_request()) is None:
            return self.solve_bare(progress)

        def solve_at(temperature: float | None) -> Design:
            stated = {} if temperature is None else {"oil_temperature": temperature}
            rating = dict(self)["rating"].model_copy(update=stated)
            return self.model_copy(update={"rating": rating}).solve_bare(progress)

        return design_housed(asked, solve_at, progress)
