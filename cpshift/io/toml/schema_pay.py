"""The keys of premiums and overtime."""

from typing import Annotated, Any

from pydantic import BeforeValidator, WithJsonSchema

from cpshift.errors import InputError
from cpshift.io.toml.values import Hours, Span, TomlTable

_MOST = 10  # above it, a percentage is far likelier than a factor


def _factor(value: Any) -> Any:
    what = "it multiplies the wage, so"
    if type(value) not in (int, float) or not 0 < value < 1000:
        raise InputError(f"must be a number from 1 to {_MOST}: {what} for a quarter more, write 1.25")
    if value < 1:
        raise InputError(f"{value} is below 1: {what} for {100 * value:g}% more, write {1 + value:g}")
    if value > _MOST:
        meant = (
            f"{value:g}% of it, write {value / 100:g}" if value > 100 else f"{value:g}% more, write {1 + value / 100:g}"
        )
        raise InputError(f"{value} is above {_MOST}: {what} for {meant}")
    return value


Factor = Annotated[float, BeforeValidator(_factor), WithJsonSchema({"type": "number", "minimum": 1, "maximum": _MOST})]


class OvertimeTable(TomlTable):
    """More pay for the paid hours above a limit, among the shifts that start in one week from Monday to Sunday."""

    after: Hours
    factor: Factor
    """Each such hour earns a further (factor - 1) times the plain wage."""


class PremiumTable(Span):
    """More pay at some times. Where several premiums hold, the highest counts."""

    factor: Factor
    """It multiplies the wage: 1.25 is a quarter more."""
