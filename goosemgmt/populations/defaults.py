"""The five regulations with which a new population starts."""

from typing import Any

from modelling.inputs import DEFAULT_REGULATIONS

_NAMES = {
    "closed": "Closed",
    "restrictive": "Restrictive",
    "current": "Current",
    "liberal": "Liberal",
    "liberal-spring": "Liberal with a spring harvest",
}


def default_regulations() -> list[dict[str, Any]]:
    """The fields of each, as `Regulation` takes them."""
    return [
        {
            "slug": regulation.slug,
            "name": _NAMES[regulation.slug],
            "autumn_effort": regulation.autumn.multiple,
            "spring_effort": regulation.spring.multiple,
            "uncertainty": regulation.autumn.uncertainty,
            "opens_new_hunts": regulation.opens_new_hunts,
        }
        for regulation in DEFAULT_REGULATIONS
    ]
