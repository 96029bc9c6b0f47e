"""The one error that a caller can cause."""


class InputError(ValueError):
    """A network, file or option that cannot be used. The message is one line, written for the user."""


class ChoiceNeeded(InputError):
    """A file that can be read in more than one way. `option` names the reading option that would settle it."""

    def __init__(self, message: str, option: str, choices: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.option, self.choices = option, choices
