"""The one error that a caller can cause."""


class InputError(ValueError):
    """A network, file or option that cannot be used. The message is one line, written for the user."""
