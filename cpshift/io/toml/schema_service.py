"""The keys that turn contacts into people."""

from functools import partial
from typing import Annotated, Any

from pydantic import BeforeValidator, WithJsonSchema

from cpshift.calls import terms
from cpshift.io.toml.values import TomlTable
from cpshift.problem.service import Service


def _share(key: str, **ends: int) -> tuple[Any, Any]:
    return BeforeValidator(partial(terms.share, key=key)), WithJsonSchema({"type": "number", **ends})


def _lasting(key: str) -> Any:
    return BeforeValidator(lambda value: terms.lasting(terms.short_seconds(value), key))


_SECONDS = WithJsonSchema({"type": "string", "examples": ["20s", "3m", "3:05"]})
_LEVEL = _share("level", exclusiveMinimum=0, exclusiveMaximum=1)
_SHRINKAGE = _share("shrinkage", minimum=0, exclusiveMaximum=1)
_OCCUPANCY = _share("max_occupancy", exclusiveMinimum=0, maximum=1)


class ServiceTable(TomlTable):
    """The service that contacts are to get. With it, the demand counts contacts per period."""

    level: Annotated[float, _LEVEL[0], _LEVEL[1]]
    """The share to answer in time, such as 0.8."""
    within: Annotated[float, BeforeValidator(terms.short_seconds), _SECONDS]
    """The longest wait that is in time."""
    handle_time: Annotated[float, _lasting("handle_time"), _SECONDS] | None = None
    """The mean time that a contact takes, wherever the demand's file gives none."""
    shrinkage: Annotated[float, _SHRINKAGE[0], _SHRINKAGE[1]] = 0.0
    """The share of the people rostered who are not there to answer."""
    max_occupancy: Annotated[float, _OCCUPANCY[0], _OCCUPANCY[1]] | None = None
    """The most work offered per person who answers, as a share of their time."""
    patience: Annotated[float, _lasting("patience"), _SECONDS] | None = None
    """The mean wait before a contact hangs up, and is missed. With it the queue is Erlang A, and without it C."""

    @property
    def service(self) -> Service:
        return Service(self.level, self.within, self.shrinkage, self.max_occupancy, self.patience)
