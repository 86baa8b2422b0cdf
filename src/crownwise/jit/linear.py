"""Small linear solvers. Both work in place and need diagonal dominance, so neither pivots."""

from crownwise.jit.compiler import formula
from crownwise.jit.records import Floats


@formula
def eliminate_upward(lower: Floats, diagonal: Floats, upper: Floats, right: Floats, count: int) -> None:
    """The first half of a tridiagonal solve, from the last row to the first.

    Afterwards `diagonal` holds reciprocals, and x[0] = right[0] * diagonal[0]. A surface flux that is
    not yet known can still be added to right[0].

    Each pivot is the ratio of two trailing determinants, so no division waits for another. They stay in range
    for the few dozen rows of a soil column.
    """
    before, determinant = 1.0, diagonal[count - 1]
    inverse, carried = 1.0 / determinant, right[count - 1]
    diagonal[count - 1] = inverse
    for k in range(count - 2, -1, -1):
        carried = right[k] - upper[k] * inverse * carried
        before, determinant = determinant, diagonal[k] * determinant - upper[k] * lower[k + 1] * before
        inverse = before / determinant
        right[k] = carried
        diagonal[k] = inverse


@formula
def substitute_downward(lower: Floats, diagonal: Floats, right: Floats, count: int) -> None:
    """The second half of a tridiagonal solve. The solution replaces `right`."""
    solved = right[0] * diagonal[0]
    right[0] = solved
    for k in range(1, count):
        solved = right[k] * diagonal[k] - lower[k] * diagonal[k] * solved
        right[k] = solved


@formula
def gauss_jordan(matrix: Floats, count: int) -> None:
    """Solve `count` equations. Columns past `count` hold right-hand sides, and then their solutions."""
    columns = matrix.shape[1]
    for pivot in range(count):
        inverse = 1.0 / matrix[pivot, pivot]
        for column in range(columns):
            matrix[pivot, column] *= inverse
        for row in range(count):
            if row != pivot:
                factor = matrix[row, pivot]
                for column in range(columns):
                    matrix[row, column] -= factor * matrix[pivot, column]
