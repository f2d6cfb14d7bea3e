"""The errors that a design can end in. Each message is written for the user."""


class GearError(Exception):
    """Base of every error that gearcad raises on purpose.

    Its message is the `cause`, followed by any advice.
    """

    def __init__(self, cause: object = "", *, advice: str = "") -> None:
        super().__init__(f"{cause}; {advice}" if advice else cause)
        self.cause = str(cause)


class InputError(GearError):
    """The input is malformed, contradicts itself, or describes teeth that cannot exist."""


class InfeasibleError(GearError):
    """The input makes sense, but no design meets its limits, or its parts collide."""
