"""The errors that a design can end in. Each message is written for the user."""


class GearError(Exception):
    """Base of every error that gearcad raises on purpose."""


class InputError(GearError):
    """The input is malformed, contradicts itself, or describes teeth that cannot exist."""


class InfeasibleError(GearError):
    """The input makes sense, but no design meets its limits, or its parts collide."""
