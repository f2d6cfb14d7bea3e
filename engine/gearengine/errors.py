"""The errors that a design can end in. Each message is written for the user."""

from typing import Self

from gearengine.advice import Remedy
from gearengine.findings import Finding


class GearError(Exception):
    """Base of every error that gearcad raises on purpose.

    Its message is the `cause`, followed by any `advice`. `remedies` are values still to be tried.
    `code` and `subjects` tell one refusal from another, as they do a `Finding`.
    """

    code = "refused"
    subjects: tuple[str, ...] = ()

    def __init__(
        self, cause: object = "", *, advice: str = "", remedies: tuple[Remedy, ...] = ()
    ) -> None:
        super().__init__(cause)
        self.cause, self.advice, self.remedies = str(cause), advice, remedies

    def __str__(self) -> str:
        return f"{self.cause}; {self.advice}" if self.advice else self.cause

    @classmethod
    def of(cls, finding: Finding, *, advice: str = "", remedies: tuple[Remedy, ...] = ()) -> Self:
        """The error whose cause is a finding."""
        error = cls(finding.text, advice=advice, remedies=remedies)
        error.code, error.subjects = finding.code, finding.subjects
        return error

    @property
    def finding(self) -> Finding:
        return Finding(self.code, self.subjects, str(self))


class InputError(GearError):
    """The input is malformed, contradicts itself, or describes teeth that cannot exist."""

    code = "bad input"


class InfeasibleError(GearError):
    """The input makes sense, but no design meets its limits, or its parts collide."""

    code = "infeasible"
