"""The one error that a caller can cause."""


class InputError(ValueError):
    """A network, file or option that cannot be used. The message is one line, written for the user."""


class ChoiceNeeded(InputError):
    """A file that can be read in more than one way. `option` names the reading option that would settle it.

    The message is the `doubt`, followed by any `advice` on how to answer. Where buttons answer, the doubt is enough.
    """

    def __init__(self, doubt: str, option: str, choices: tuple[str, ...] = (), advice: str = "") -> None:
        super().__init__(f"{doubt}; {advice}" if advice else doubt)
        self.doubt, self.option, self.choices = doubt, option, choices
