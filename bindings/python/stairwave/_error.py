"""The one exception, which the compiled part raises too."""


class StairwaveError(ValueError):
    """Input that cannot be used."""

    field: str
    """The key or the argument at fault."""
    cause: str
    """What is wrong with it, and what would work."""
    index: int
    """Which value of a repeated key is at fault, counted from 0."""

    def __init__(self, field: str, cause: str, index: int = 0) -> None:
        super().__init__(field, cause, index)
        self.field = field
        self.cause = cause
        self.index = index

    def __str__(self) -> str:
        return f"{self.field}: {self.cause}"
