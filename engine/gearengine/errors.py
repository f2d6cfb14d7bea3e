"""The errors that a design can end in. Each message is written for the user."""

from gearengine.advice import Remedy


class GearError(Exception):
    """Base of every error that gearcad raises on purpose.

    Its message is the `cause`, followed by any `advice`. `remedies` are values still to be tried.
    """

    def __init__(
        self, cause: object = "", *, advice: str = "", remedies: tuple[Remedy, ...] = ()
    ) -> None:
        super().__init__(cause)
        self.cause, self.advice, self.remedies = str(cause), advice, remedies

    def __str__(self) -> str:
        return f"{self.cause}; {self.advice}" if self.advice else self.cause


class InputError(GearError):
    """The input is malformed, contradicts itself, or describes teeth that cannot exist."""


class InfeasibleError(GearError):
    """The input makes sense, but no design meets its limits, or its parts collide."""
