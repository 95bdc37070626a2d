"""Storing a population's files: all of them, or none."""

from collections.abc import Callable
from dataclasses import dataclass
from dataclasses import replace as replace_fields
from pathlib import Path

from django.utils.translation import gettext as _

from goosemgmt.accounts.models import User
from goosemgmt.banding.records import services as bands
from goosemgmt.core import stored_text
from goosemgmt.monitoring import services as monitoring
from goosemgmt.monitoring.catalogue import Catalogue, catalogue_of
from goosemgmt.monitoring.errors import (
    InputError,
    InputMessage,
    InputReport,
    join_names,
)
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.planning import EditPlan, make_plan
from goosemgmt.monitoring.plausibility.checks import check_plausibility
from goosemgmt.monitoring.plausibility.zero_harvests import Closures
from goosemgmt.monitoring.setups import services as setups
from goosemgmt.monitoring.setups.document import changed_pieces, document_of, piece_key, pieces_of
from goosemgmt.monitoring.setups.sections import LIST_SECTIONS
from goosemgmt.monitoring.setups.text import describe_differences, piece_title
from goosemgmt.monitoring.setups.validation import Document, ParsedSetup, check_setup
from goosemgmt.monitoring.text import describe_changes
from goosemgmt.monitoring.values import Entry, Proposal, RowOrigin
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.files import SETUP_FILE, PopulationFiles, read_path
from goosemgmt.site.folders.reading import locate_in_setup_file, read_document, read_tables


@dataclass(frozen=True)
class LoadResult:
    slug: str
    tally: dict[str, int]
    """How many data were added, changed, removed and unchanged."""
    changes: list[str]
    """What was revised or removed, in the data or the set-up, with its values."""
    warnings: list[str]


@dataclass(frozen=True)
class NewPopulation:
    """A population that has been read and checked, and is not yet stored."""

    slug: str
    files: PopulationFiles
    setup: ParsedSetup
    catalogue: Catalogue
    plan: EditPlan


def load_folder(path: Path, *, replace: bool = False, reason: str = "") -> LoadResult:
    """Load a folder, a zip or a workbook from disk, as `load_files` does with no user."""
    return load_files(read_path(path), None, replace=replace, reason=reason)


def load_files(
    files: PopulationFiles, user: User | None, *, replace: bool = False, reason: str = ""
) -> LoadResult:
    """Store all of a population's files, or raise `InputError` and store none.

    A `user` can only create a population. With none, as at the command line, a stored one is
    revised: what the files lack is kept, unless `replace` is set.
    """
    document, setup = _read_setup(files)
    stored = None if user else Population.objects.filter(slug=document["slug"]).first()
    if not stored:
        return store_new_population(_read_new(files, document, setup), user, reason=reason)
    access, report = Access(stored), files.report
    with monitoring.editing(access, Edit.Via.LOAD, reason or _default_reason(files)) as edit:
        before = catalogue_of(stored)
        if not replace:
            setup = _merge_with_stored(document, setup, document_of(stored), report)
        catalogue = replace_fields(setup.catalogue(), sites=before.sites)
        proposals = read_tables(files, catalogue)
        _store_setup(access, edit, setup, catalogue, report, replace=replace)
        proposals += _handle_absent_data(stored, proposals, before, report, replace=replace)
        plan = monitoring.plan_edit(access, proposals, catalogue, report)
        monitoring.write_plan(edit, plan)
        retired = bands.replace_files(edit, files.bands) if files.bands or replace else []
        loaded = _load_result(
            edit, plan, replace_fields(catalogue, sources=before.sources | catalogue.sources)
        )
        loaded.changes.extend(_("Removed %(what)s") % {"what": name} for name in retired)
        return loaded


def read_new_population(
    files: PopulationFiles, on_progress: Callable[[float], None]
) -> NewPopulation:
    """Read and check the files of a new population. It writes nothing, and holds no lock.

    `on_progress` is called with the fraction that is done. Raises `InputError`, with every error.
    """
    return _read_new(files, *_read_setup(files), on_progress)


def _read_new(
    files: PopulationFiles,
    document: Document,
    setup: ParsedSetup,
    on_progress: Callable[[float], None] = lambda done: None,
) -> NewPopulation:
    catalogue = setup.catalogue()
    plan = make_plan(read_tables(files, catalogue, on_progress), {}, catalogue, files.report)
    if files.report.errors:
        raise InputError(*files.report.errors)
    on_progress(1)
    efforts = {r.slug: (r.efforts, r.spring_effort, r.autumn_effort) for r in setup.regulations}
    check_plausibility(plan, {}, catalogue, {}, Closures(plan, efforts))
    return NewPopulation(document["slug"], files, setup, catalogue, plan)


def store_new_population(
    new: NewPopulation,
    user: User | None,
    *,
    reason: str = "",
    placeholder: Population | None = None,
) -> LoadResult:
    """Store a new population in one transaction, in the row of its `placeholder` if it has one."""
    with (
        setups.creating_population(user, new.slug, placeholder) as access,
        monitoring.editing(access, Edit.Via.LOAD, reason or _default_reason(new.files)) as edit,
    ):
        _store_setup(access, edit, new.setup, new.catalogue, new.files.report, replace=True)
        monitoring.write_plan(edit, new.plan)
        bands.replace_files(edit, new.files.bands)
        return _load_result(edit, new.plan, new.catalogue)


def _default_reason(files: PopulationFiles) -> str:
    return stored_text.FROM_FILE % {"file": files.name}


def _read_setup(files: PopulationFiles) -> tuple[Document, ParsedSetup]:
    document, report = read_document(files), files.report
    setup = _check_setup(document)
    if setup.errors:
        report.errors += map(locate_in_setup_file, setup.errors)
        make_plan(read_tables(files, catalogue := setup.catalogue()), {}, catalogue, report)
        raise InputError(*report.errors)
    return document, setup


def _check_setup(document: Document) -> ParsedSetup:
    try:
        return check_setup(document)
    except InputError as rejection:
        raise InputError(*map(locate_in_setup_file, rejection.errors)) from rejection


def _store_setup(
    access: Access,
    edit: Edit,
    setup: ParsedSetup,
    catalogue: Catalogue,
    report: InputReport,
    *,
    replace: bool,
) -> None:
    """Store the set-up, with the regions that reading the counts has added to the catalogue."""
    for survey in setup.surveys:
        survey.regions = catalogue.sources[survey.slug].regions
    try:
        setups.store_setup(access, edit, setup, moves_data=replace)
    except InputError as rejection:
        raise InputError(
            *map(locate_in_setup_file, rejection.errors), *report.errors
        ) from rejection


def _kept_warning(names: list[str], file: str) -> InputMessage:
    cause = _(
        "%(number)s stored but not in the folder, and kept (%(names)s). Use --replace to remove"
        " them."
    )
    return InputMessage(cause % {"number": len(names), "names": join_names(names, 3, "; ")}, file)


def _merge_with_stored(
    document: Document, setup: ParsedSetup, stored: Document, report: InputReport
) -> ParsedSetup:
    """Return the folder's set-up, with the stored pieces and regions that it lacks."""
    merged, kept = {name: stored[name] for name in ("banding", "calendar")} | document, list[str]()
    for name in LIST_SECTIONS:
        own = [section.model_dump() for section in getattr(setup, name) if document.get(name)]
        own_keys = set(map(piece_key, own))
        others = [fields for fields in stored[name] if piece_key(fields) not in own_keys]
        merged[name] = own + others
        kept += map(piece_key, others) if own or name != "regulations" else []
    if kept:
        report.warnings.append(_kept_warning(kept, SETUP_FILE))
    regions = {survey["slug"]: survey["regions"] for survey in stored["surveys"]}
    for survey in merged["surveys"]:
        known = regions.get(survey["slug"], [])
        survey["regions"] = list(dict.fromkeys([*survey["regions"], *known]))
    if (setup := _check_setup(merged)).errors:
        raise InputError(*map(locate_in_setup_file, setup.errors), *report.errors)
    return setup


def _handle_absent_data(
    population: Population,
    proposals: list[Proposal],
    catalogue: Catalogue,
    report: InputReport,
    *,
    replace: bool,
) -> list[Proposal]:
    """Warn of the stored data that the folder lacks; or, with `replace`, propose their removal."""
    given = {proposal.key for proposal in proposals}
    absent = [key for key in monitoring.known_entries(population) if key not in given]
    if not replace:
        for table in dict.fromkeys(key.series.table for key in absent):
            names = [catalogue.datum_title(key) for key in absent if key.series.table == table]
            report.warnings.append(_kept_warning(names, f"{table}.csv"))
        return []
    for proposal in proposals:
        proposal.given = Entry._field_defaults | proposal.given
    return [
        Proposal(key, {"value": None}, RowOrigin(catalogue.datum_title(key), {})) for key in absent
    ]


def _load_result(edit: Edit, plan: EditPlan, catalogue: Catalogue) -> LoadResult:
    pieces, changes = pieces_of(document_of(edit.population)), []
    for piece, before, after in changed_pieces(edit):
        if before and not after:
            changes.append(_("Removed %(what)s") % {"what": piece_title(piece, before)})
        elif before and after:
            changes += [
                _("Changed %(what)s: %(before)s -> %(after)s")
                % {
                    "what": f"{piece_title(piece, after)}, {label}",
                    "before": was or "–",
                    "after": now or "–",
                }
                for label, was, now in describe_differences(piece, before, after, pieces)
            ]
    tally = plan.tally | {"added": edit.added, "removed": edit.removed}  # with band records
    changes += describe_changes(plan, catalogue)
    return LoadResult(edit.population.slug, tally, changes, plan.warning_lines)
