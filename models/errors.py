"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. `key` names it as the study file does; `problem` says how to mend it."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key = key
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.key}: {self.problem}" if self.key else self.problem
