"""Previewing and confirming an import, for the pages, the API and the command alike."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import IO, Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from goosemgmt.core import stored_text
from goosemgmt.core.dates import day
from goosemgmt.core.spreadsheets.reading import open_sheets, read_bytes
from goosemgmt.core.spreadsheets.sheet import Sheet, UnreadableFile
from goosemgmt.core.spreadsheets.strings import fold_name, tidy
from goosemgmt.jobs.services import ProgressCallback
from goosemgmt.monitoring import services as monitoring
from goosemgmt.monitoring import signals
from goosemgmt.monitoring.catalogue import Catalogue, catalogue_of
from goosemgmt.monitoring.errors import (
    ConflictError,
    InputError,
    InputMessage,
    InputReport,
    join_names,
)
from goosemgmt.monitoring.imports.guessing.context import (
    FileContext,
    find_other_species,
    notes_on_other_sheets,
)
from goosemgmt.monitoring.imports.guessing.earlier_imports import (
    EarlierImport,
    earlier_imports,
    has_distinctive_headings,
)
from goosemgmt.monitoring.imports.guessing.guesser import MappingGuesser
from goosemgmt.monitoring.imports.layout import SheetLayout, find_layout, tidy_sheet
from goosemgmt.monitoring.imports.mapping import FORMAT_VERSION, Mapping
from goosemgmt.monitoring.imports.models import Upload
from goosemgmt.monitoring.imports.reading.hidden_cells import without_hidden_figures
from goosemgmt.monitoring.imports.reading.new_regions import check_new_regions
from goosemgmt.monitoring.imports.reading.table_reader import TableReader
from goosemgmt.monitoring.imports.validation import (
    MappingError,
    can_sum,
    columns_with_role,
    mapping_errors,
)
from goosemgmt.monitoring.imports.vocabulary import SPECIES_NAMES
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.planning import EditPlan
from goosemgmt.monitoring.setups.services import add_regions
from goosemgmt.monitoring.tables import TABLES
from goosemgmt.monitoring.values import FINAL
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population, Role
from goosemgmt.populations.services import locked

_DRAFT_LIFETIME = timedelta(days=7)
_FIRST_ROWS = 60


@dataclass
class ImportPreview:
    """How a file is read, and in `plan`, what importing it would change."""

    upload: Upload
    catalogue: Catalogue
    sheets: list[Sheet]
    corrections: Mapping
    """The user's corrections, together with any reused from an earlier import."""
    plan: EditPlan = field(default_factory=lambda: EditPlan(InputReport()))
    layout: SheetLayout | None = None
    mapping: Mapping = field(default_factory=Mapping)
    assumptions: list[str] = field(default_factory=list)
    ambiguities: list[MappingError] = field(default_factory=list)
    filtered_out: int = 0
    """The number of rows that the mapping's filters drop."""
    sheet_is_settled: bool = True
    """False if several sheets hold tables, and the user has yet to choose."""


def read_upload(
    access: Access,
    name: str,
    file: Path | IO[bytes],
    *,
    is_large: Callable[[bytes], bool] = lambda content: False,
) -> tuple[Upload, list[Sheet]]:
    """Return a new, unsaved upload and its sheets. Raises `InputError`.

    If `is_large` is true of the file's bytes, the sheets may hold only their first rows.
    """
    access.require(Role.CONTRIBUTOR)
    name = tidy(name)[-200:]
    try:
        upload = Upload(
            population=access.population, user=access.user, name=name, content=read_bytes(file)
        )
        sheets = read_sheets(upload, _FIRST_ROWS if is_large(bytes(upload.content)) else None)
        if any(signals.may_name_people.ask(sheet=one) for one in sheets):  # it is stored whole
            raise UnreadableFile(
                _(
                    "it looks like band records, which may name people, so it is not kept. Upload"
                    " an export with its row of headings under Banding, or else only the columns"
                    " that are needed"
                )
            )
        return upload, sheets
    except UnreadableFile as error:
        raise InputError(InputMessage(str(error), name)) from error


def save_draft(upload: Upload) -> None:
    """Save an upload that is not yet imported, and delete all drafts over a week old."""
    upload.save()
    Upload.objects.filter(
        mapping__isnull=True, created_at__lt=timezone.now() - _DRAFT_LIFETIME
    ).delete()


def uploads_for(access: Access) -> QuerySet[Upload]:
    """Return the uploads that a user may see: all for an analyst, their own for a contributor."""
    uploads = access.population.uploads.defer("content", "result")
    if access.analyses:
        return uploads
    return uploads.filter(user=access.user) if access.contributes else uploads.none()


def save_corrections(upload: Upload, corrections: dict[str, Any]) -> None:
    """Store the user's corrections, and withdraw whatever a job has yet to do with the file.

    Raises `ConflictError` if the file has been imported.
    """
    draft = Upload.objects.filter(pk=upload.pk, mapping__isnull=True)
    with locked(upload.population):
        if not draft.update(
            wishes=corrections, format_version=FORMAT_VERSION, task=None, result=None
        ):
            raise already_imported_error()
    upload.wishes = corrections


def latest_edit_id(population: Population) -> int | None:
    """Return the id of the last change to the population's data or set-up."""
    return population.edits.order_by("pk").values_list("pk", flat=True).last()


def already_imported_error() -> ConflictError:
    return ConflictError(InputMessage(_("this file has been imported already")))


def _changed_since_preview() -> ConflictError:
    cause = _("the data or the mapping have changed since the preview; look at it again")
    return ConflictError(InputMessage(cause))


def read_sheets(upload: Upload, first_rows: int | None = None) -> list[Sheet]:
    """Open the upload's sheets, or only their first rows. Raises `UnreadableFile`."""
    if not (sheets := list(map(tidy_sheet, open_sheets(bytes(upload.content), first_rows)))):
        raise UnreadableFile(_("the file is empty"))
    return sheets


def _choose_layout(sheets: list[Sheet], corrections: Mapping, report: InputReport) -> SheetLayout:
    """Find the table among the sheets, without the hidden ones if the user chose to skip them."""
    if corrections.hidden != "skip":
        return _table_among(sheets, corrections, report)
    # Hidden sheets come last, so one is chosen only if no visible sheet has a table.
    if _table_among(sheets, corrections, InputReport()).sheet.hidden:
        raise UnreadableFile(_("its table is on a hidden sheet, which was to be skipped"))
    visible = [sheet for sheet in sheets if not sheet.hidden]
    return without_hidden_figures(_table_among(visible, corrections, report))


def _table_among(sheets: list[Sheet], corrections: Mapping, report: InputReport) -> SheetLayout:
    if corrections.sheet and len(sheets) > 1:
        named = [sheet for sheet in sheets if fold_name(sheet.name) == fold_name(corrections.sheet)]
        if not named:
            cause = _("there is no sheet '%(name)s'; choose one of: %(known)s")
            raise UnreadableFile(
                cause % {"name": corrections.sheet, "known": ", ".join(s.name for s in sheets)}
            )
        sheets = named
    layouts, header = [], (corrections.header_row, corrections.header_rows)
    for sheet in sheets:
        with suppress(UnreadableFile):
            layouts.append(find_layout(sheet, *header))
    if len(layouts) > 1:
        cause = _("several sheets hold tables; choose one of: %(known)s")
        report.error(cause % {"known": ", ".join(layout.sheet.name for layout in layouts)})
    return layouts[0] if layouts else find_layout(sheets[0], *header)


def _find_earlier_import(
    upload: Upload, sheets: list[Sheet], corrections: Mapping
) -> tuple[EarlierImport, SheetLayout] | None:
    """Find an earlier import of a file with the same headings, and this file's layout under it."""
    layouts: dict[tuple[object, ...], SheetLayout | None] = {}
    for earlier in earlier_imports(upload):
        wanted = corrections.with_defaults(earlier.corrections)
        for row in dict.fromkeys([wanted.header_row, corrections.header_row]):
            if (place := (wanted.sheet, row, wanted.header_rows)) not in layouts:
                layouts[place] = None
                with suppress(UnreadableFile):
                    layouts[place] = _choose_layout(
                        sheets, wanted.model_copy(update={"header_row": row}), InputReport()
                    )
            layout = layouts[place]
            if (
                layout
                and layout.signature == earlier.upload.signature
                and corrections.table in (None, earlier.series_mapping.table)
            ):
                return earlier, layout
    return None


def preview(
    access: Access,
    upload: Upload,
    sheets: list[Sheet],
    *,
    interactive: bool = True,
    progress: ProgressCallback = lambda stage, percent: None,
) -> ImportPreview:
    """Guess the mapping, read the rows and compare them with the stored data. Nothing is written.

    Errors are added to the plan's report, and not raised. `interactive` means that a person will
    check the result, so that a less certain guess may be offered.
    """
    population, corrections = access.population, Mapping.model_validate(upload.wishes)
    result = ImportPreview(upload, catalogue_of(population), sheets, corrections)
    report, earlier = result.plan.report, None
    if match := _find_earlier_import(upload, sheets, corrections):
        earlier, layout = match
        if earlier.same_name or interactive or has_distinctive_headings(layout):
            reused = earlier.mapping_for(FileContext(layout, upload.name))
            reused.header_row = reused.header_row and layout.header[0].number
            result.corrections = _with_earlier(corrections, reused)
        else:
            earlier = None
    try:
        result.layout = _choose_layout(sheets, result.corrections, report)
        result.sheet_is_settled = not report.errors
    except UnreadableFile as error:
        report.error(str(error))
        return result
    species = [population.name, *SPECIES_NAMES.get(population.life_history, [])]
    stored = cache(lambda table: monitoring.known_entries(population, table=table.name))

    def guess(layout: SheetLayout) -> None:
        context = FileContext(layout, upload.name, notes_on_other_sheets(sheets, layout))
        guesser = MappingGuesser(context, result.corrections, result.catalogue, species, stored)
        result.mapping, result.assumptions = guesser.mapping(), guesser.assumptions
        result.ambiguities = guesser.ambiguities

    guess(result.layout)
    if (
        earlier
        and interactive
        and not result.ambiguities
        and mapping_errors(result.layout, result.mapping, result.catalogue)
    ):
        result.corrections = _with_earlier(result.corrections, earlier.series_mapping)
        guess(result.layout)
    if earlier:
        sentence = _("It is read as “%(name)s” was on %(day)s.")
        result.assumptions.insert(
            0, sentence % {"name": earlier.upload, "day": day(earlier.upload.created_at)}
        )
    _fill_plan(access, result, result.layout, progress)
    return result


def _with_earlier(corrections: Mapping, earlier: Mapping) -> Mapping:
    """Add an earlier import's mapping. A new correction to all value columns overrides it."""
    for column in earlier.columns.values():
        for name in corrections.values.as_dict():
            setattr(column, name, None)
    return corrections.with_defaults(earlier)


def _fill_plan(
    access: Access, result: ImportPreview, layout: SheetLayout, progress: ProgressCallback
) -> None:
    """Read the rows by the preview's mapping, and fill in its plan."""
    catalogue, report = result.catalogue, result.plan.report
    regions = {slug: len(source.regions) for slug, source in catalogue.sources.items()}
    reader = TableReader(layout, result.mapping, catalogue, report, adds_regions=access.analyses)
    reader.progress = lambda share: progress("rows", 30 + int(40 * share))
    proposals = reader.proposals(result.ambiguities)
    progress("comparing", 70)
    result.filtered_out = reader.filtered_out
    if not (proposals or report.errors):
        report.error(_("it has no values to import"))
        report.errors += report.warnings[-5:]  # these say why rows were skipped
    result.plan = monitoring.plan_edit(
        access, proposals, catalogue, report, result.mapping.status or FINAL
    )
    _suggest_filter(result, layout)
    result.assumptions += check_new_regions(result.plan, catalogue, regions)
    context, life_history = FileContext(layout, result.upload.name), access.population.life_history
    rows = {proposal.row for proposal in proposals[:50]}
    cells = [cell for line in layout.lines if line.number in rows for cell in line.cells]
    if text := find_other_species(
        [*context.titles, *columns_with_role(result.mapping, "value"), *cells], life_history
    ):
        report.warnings.insert(
            0, InputMessage(_("“%(text)s” seems to be another species") % {"text": text[:80]})
        )
        result.assumptions.append(
            _("“%(text)s” is taken to be this population.") % {"text": text[:80]}
        )


def _suggest_filter(result: ImportPreview, layout: SheetLayout) -> None:
    """If an unread column, such as a place, distinguishes clashing rows, suggest a filter on it."""
    clashes = result.plan.clashes[:50]
    lines = {line.number: line for line in layout.lines} if clashes else {}
    for key in columns_with_role(result.mapping, "ignore") if clashes else ():
        index = layout.index_of(key)
        texts = sorted({line.cell(index) for line in layout.lines})
        if (2 * len(texts) <= len(lines) or key in result.mapping.active_filters) and all(
            lines[a].cell(index) != lines[b].cell(index) for a, b in clashes
        ):
            cause = _(
                "each year comes more than once, and this column tells the rows apart; filter"
                " them to one of: %(known)s"
            )
            if can_sum(TABLES[result.mapping.table or ""]):
                cause += _("; or have the rows of each year added")
            errors = result.plan.report.errors
            suggestion = InputMessage(cause % {"known": join_names(texts, 12)}, column=key)
            errors[:] = [suggestion, *errors[:5]]
            return


def confirm(
    access: Access,
    upload: Upload,
    sheets: list[Sheet],
    *,
    fingerprint: str | None,
    reason: str = "",
    note: str = "",
    progress: ProgressCallback | None = None,
) -> ImportPreview:
    """Import all of the file or none of it. Raises `InputError` or `ConflictError`.

    `fingerprint` is that of the plan that the user agreed to. None means that nobody is there to
    check, and improbable values are then kept without a note. With `progress`, the file is read
    before the lock is taken, and again only if the data have changed meanwhile.
    """
    result, last_edit_id = None, latest_edit_id(access.population)
    interactive = fingerprint is not None
    if progress:
        result = preview(access, upload, sheets, interactive=interactive, progress=progress)
        progress("importing", 85)
    with monitoring.editing(access, Edit.Via.IMPORT, reason) as edit:
        latest = Upload.objects.only("mapping", "wishes").filter(pk=upload.pk or 0).first()
        if latest and latest.confirmed:
            raise already_imported_error()
        if latest and latest.wishes != upload.wishes:
            raise _changed_since_preview()
        meanwhile = access.population.edits.filter(pk__gt=last_edit_id or 0, pk__lt=edit.pk)
        if not result or meanwhile.exists():
            result = preview(access, upload, sheets, interactive=interactive)
        plan = result.plan
        if not plan.report.errors and fingerprint not in (None, plan.fingerprint()):
            raise _changed_since_preview()
        if plan.improbable_steps and interactive and not tidy(note):
            plan.report.error(_("say why the improbable values are right"), column="note")
        for step in plan.improbable_steps:
            assert step.after is not None
            step.after = step.after._replace(
                note=" ".join(filter(None, [step.after.note, tidy(note)]))
            )
        monitoring.write_plan(edit, plan)
        if access.analyses:
            add_regions(access, edit, result.catalogue)
        edit.reason = edit.reason or stored_text.FROM_FILE % {"file": upload.name}
        assert result.layout is not None
        upload.wishes, upload.mapping = result.corrections.as_dict(), result.mapping.as_dict()
        upload.signature, upload.edit = result.layout.signature, None if edit.is_empty else edit
        upload.title = FileContext(result.layout, upload.name).title
        upload.format_version, upload.task, upload.result = FORMAT_VERSION, None, None
        upload.save()
    return result
