"""The five regulations with which a new population starts."""

from typing import Any

from django.utils.translation import gettext, gettext_noop

from modelling.inputs import DEFAULT_REGULATIONS

_NAMES = {
    "closed": gettext_noop("Closed"),
    "restrictive": gettext_noop("Restrictive"),
    "current": gettext_noop("Current"),
    "liberal": gettext_noop("Liberal"),
    "liberal-spring": gettext_noop("Liberal with a spring harvest"),
}


def regulation_name(slug: str, name: str) -> str:
    """Return a regulation's name for display: translated if it is a default one, else as typed."""
    return gettext(name) if _NAMES.get(slug) == name else name


def default_regulations() -> list[dict[str, Any]]:
    """Return each default regulation's fields, as the `Regulation` model takes them."""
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
