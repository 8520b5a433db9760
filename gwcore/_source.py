"""What all the modes of one solve share."""

from collections.abc import Sequence
from typing import Any

from gwcore._native import kernel
from gwcore._problem import Problem


class Source:
    """A problem with its solution, and the columns of the table of modes."""

    def __init__(self, problem: Problem, solution: "kernel.Solution", threads: int = 0) -> None:
        self.problem = problem
        self.solution = solution
        self.threads = threads
        self.n_eff, self.kappa, self.error, self.block = solution.columns(problem.native)
        self.n_eff.flags.writeable = self.error.flags.writeable = False

    @classmethod
    def restore(cls, problem: Problem, state: Sequence[Any]) -> "Source":
        """Rebuilds it from the plain numbers of `Solution.state`."""
        return cls(problem, kernel.Solution.from_state(state, problem.native))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.restore, (self.problem, self.solution.state())
