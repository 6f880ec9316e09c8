from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    """One row of docs/validation.md: a known answer, and how thermolib computes it."""

    name: str
    quantity: str  # with its unit
    known: str  # as printed in the source
    tolerance: float  # absolute
    compute: Callable[..., float]
    digits: int  # decimals of our value in the table
    sample: str = ""  # a file among the samples, whose path `compute` then takes
