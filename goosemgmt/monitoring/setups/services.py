"""Making and changing a set-up. Each change is recorded with what it replaced."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from django.db import IntegrityError, transaction
from django.utils.text import slugify
from django.utils.translation import gettext as _

from goosemgmt.accounts import audit
from goosemgmt.accounts.models import User
from goosemgmt.core import stored_text
from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.monitoring.catalogue import Catalogue, catalogue_of
from goosemgmt.monitoring.errors import ConflictError, InputError, InputMessage
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.services import editing, missing_reason_error
from goosemgmt.monitoring.setups.document import (
    Fields,
    Piece,
    Pieces,
    document_of,
    fingerprint,
    join_pieces,
    pieces_of,
    write_rows,
)
from goosemgmt.monitoring.setups.sections import SOURCE_SECTIONS
from goosemgmt.monitoring.setups.validation import Document, ParsedSetup, check_setup
from goosemgmt.monitoring.tables import RATES
from goosemgmt.populations.access import Access, require_creator
from goosemgmt.populations.models import Objective, Population, Role


def validate_setup(document: Document) -> ParsedSetup:
    """Parse a document. Raises `InputError`, with every error."""
    setup = check_setup(document)
    if setup.errors:
        raise InputError(*setup.errors)
    return setup


def unused_slug(name: str, taken: Iterable[str], default: str) -> str:
    """Return a slug of `name`, or `default` if it gives none, numbered so that it is not taken."""
    stem = slugify(name.replace("–", "-"))[:70].strip("-") or default
    used = set(map(fold_name, taken))
    slugs = (f"{stem}-{number}" if number > 1 else stem for number in range(1, len(used) + 2))
    return next(slug for slug in slugs if fold_name(slug) not in used)


@contextmanager
def creating_population(
    user: User | None, slug: str, placeholder: Population | None = None
) -> Iterator[Access]:
    """Create a population with no set-up yet, in a transaction, and yield an analyst's access.

    Whoever creates it is its first analyst. A `placeholder` is a row with no set-up, made earlier
    so that a job could belong to it. Raises `InputError` if the slug is taken.
    """
    if user:
        require_creator(user)
    with transaction.atomic():
        try:
            population = Population.objects.get(pk=placeholder.pk) if placeholder else Population()
            population.slug = slug
            population.save()
        except IntegrityError as error:
            cause = _("there is a population '%(slug)s' already") % {"slug": slug}
            raise InputError(InputMessage(cause, column="slug")) from error
        if user and not user.is_superuser:
            population.memberships.create(user=user, role=Role.ANALYST)
            audit.record_role_change(user, slug, None, Role.ANALYST, by=user)
        yield Access(population, user, Role.ANALYST)


def create_population(user: User, document: Document, via: Edit.Via) -> Population:
    """Create a population from a document. Raises `InputError` or `PermissionDenied`."""
    setup = validate_setup(document)
    with (
        creating_population(user, document["slug"]) as access,
        editing(access, via, stored_text.CREATED) as edit,
    ):
        store_setup(access, edit, setup)
    return access.population


def store_setup(
    access: Access, edit: Edit, setup: ParsedSetup, *, moves_data: bool = False
) -> None:
    """Write a valid set-up, inside `editing`, and record the pieces that changed.

    Raises `InputError` if a new timing would move stored data to another year. Set `moves_data` to
    allow that, when all the data are being stored afresh.
    """
    access.require(Role.ANALYST)
    population = access.population
    is_new = not Objective.objects.filter(population=population).exists()
    before = {} if is_new else pieces_of(document_of(population))
    if not moves_data:
        _refuse_moved_years(population, edit, setup.catalogue())
    write_rows(population, setup)
    after = pieces_of(document_of(population))
    edit.setup_changes += [
        {**piece._asdict(), "before": before.get(piece), "after": after.get(piece)}
        for piece in before | after
        if before.get(piece) != after.get(piece)
    ]


def _refuse_moved_years(population: Population, edit: Edit, new_catalogue: Catalogue) -> None:
    """Raise `InputError` if a new timing would silently move stored data to another year."""
    data = population.data.known().exclude(table=RATES.name).exclude(edit=edit)
    cause = _(
        "this timing changes which season each year of “%(name)s” means; remove its data first"
        " (a folder can be loaded with --replace)"
    )
    if errors := [
        InputMessage(cause % {"name": old.name}, column="hunt" if old.drives else "timing")
        for slug, old in catalogue_of(population).sources.items()
        if (new := new_catalogue.sources.get(slug))
        and (new.kind, new.year_offset) != (old.kind, old.year_offset)
        and data.filter(source=slug).exists()
    ]:
        raise InputError(*errors)


def store_pieces(access: Access, edit: Edit, changes: Mapping[Piece, Fields | None]) -> None:
    """Add, replace or, with None, remove some pieces of the set-up. Raises `InputError`."""
    pieces = {**pieces_of(document_of(access.population)), **changes}
    kept = {piece: fields for piece, fields in pieces.items() if fields is not None}
    if not any(piece.section == "regulations" for piece in kept):
        raise InputError(InputMessage(_("at least one regulation must be a candidate")))
    store_setup(access, edit, validate_setup(join_pieces(kept)))


def add_regions(access: Access, edit: Edit, catalogue: Catalogue) -> None:
    """Store the regions that a `RowReader` has added to the catalogue."""
    if changes := {
        piece: fields | {"regions": regions}
        for piece, fields in pieces_of(document_of(access.population)).items()
        if piece.section == "surveys"
        and (regions := catalogue.sources[piece.key].regions) != fields["regions"]
    }:
        store_pieces(access, edit, changes)


def needs_reason(population: Population) -> bool:
    """Whether a revision needs a reason. Until it has data, a population is only a draft."""
    return population.data.exists()


@contextmanager
def revising(access: Access, via: Edit.Via, reason: str) -> Iterator[tuple[Edit, Pieces]]:
    """Open an edit as `editing` does, and yield it with the set-up as it is under the lock."""
    with editing(access, via, reason) as edit:
        yield edit, pieces_of(document_of(access.population))
        revised = any(
            c["before"] or c["section"] in ("priors", "banding") for c in edit.setup_changes
        )
        if revised and not edit.reason and needs_reason(access.population):
            raise InputError(missing_reason_error())


def require_unchanged(value: object, seen: str | None) -> None:
    """Raise `ConflictError` unless `seen` is None or the value's `fingerprint`."""
    if seen not in (None, fingerprint(value)):
        raise ConflictError(InputMessage(_("someone else has changed it since"), column="version"))


def removal_changes(piece: Piece, pieces: Pieces) -> dict[Piece, Fields | None]:
    """Return the changes that remove a piece, with the priors and exceptions that name it.

    Raises `InputError` if the objective or a covariate depends on it.
    """
    changes: dict[Piece, Fields | None] = {piece: None}
    if piece == Piece("surveys", pieces[Piece("objective")]["survey"]):
        raise InputError(
            InputMessage(_("the objective is in this survey's units; change that first"))
        )
    if piece.section in SOURCE_SECTIONS:
        for other, fields in pieces.items():
            if other.section == "covariates" and fields["hunt"] == piece.key:
                cause = _("the covariate “%(name)s” drives this hunt; change that first")
                raise InputError(InputMessage(cause % {"name": fields["name"] or other.key}))
            if other.section == "priors" and fields["subject"] == piece.key:
                changes[other] = None
            for name in ("efforts", "harvest_corrections"):
                if piece.key in (by_hunt := fields.get(name, {})):
                    kept = {slug: n for slug, n in by_hunt.items() if slug != piece.key}
                    changes[other] = fields | {name: kept}
    return changes
