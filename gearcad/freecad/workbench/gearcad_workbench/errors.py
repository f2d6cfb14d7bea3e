"""The one error of the workbench."""


class GearcadError(RuntimeError):
    """gearcad refused a design, or could not be run. The message is for the user."""
