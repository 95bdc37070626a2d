"""Previewing and confirming an import. The page, the API and the command all come through here."""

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

Progress = Callable[[str, int], None]
"""A callback that takes the stage of the work, and the percentage that is done."""

_DRAFTS_KEPT = timedelta(days=7)
_FIRST_ROWS = 60  # rows


@dataclass
class ImportPreview:
    upload: Upload
    catalogue: Catalogue
    sheets: list[Sheet]
    wishes: Mapping
    """The user's, over those that were remembered."""
    plan: EditPlan = field(default_factory=lambda: EditPlan(InputReport()))
    layout: SheetLayout | None = None
    mapping: Mapping = field(default_factory=Mapping)
    assumptions: list[str] = field(default_factory=list)
    doubts: list[MappingError] = field(default_factory=list)
    filtered_out: int = 0
    sheet_is_settled: bool = True


def read_upload(
    access: Access,
    name: str,
    file: Path | IO[bytes],
    *,
    is_large: Callable[[bytes], bool] = lambda content: False,
) -> tuple[Upload, list[Sheet]]:
    """Return the upload, not yet saved, and its sheets. Raises `InputError`.

    If `is_large` says so of the file's bytes, the sheets may hold only their first rows.
    """
    access.require(Role.CONTRIBUTOR)
    name = tidy(name)[-200:]
    try:
        upload = Upload(
            population=access.population, user=access.user, name=name, content=read_bytes(file)
        )
        sheets = read_sheets(upload, _FIRST_ROWS if is_large(bytes(upload.content)) else None)
        if any(signals.may_name_people.ask(sheet=one) for one in sheets):  # it is kept whole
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
    upload.save()
    Upload.objects.filter(
        mapping__isnull=True, created_at__lt=timezone.now() - _DRAFTS_KEPT
    ).delete()


def uploads_for(access: Access) -> QuerySet[Upload]:
    uploads = access.population.uploads.defer("content", "result")
    if access.analyses:
        return uploads
    return uploads.filter(user=access.user) if access.contributes else uploads.none()


def save_corrections(upload: Upload, wishes: dict[str, Any]) -> None:
    """Store the user's corrections. They withdraw whatever a job has yet to do with the file."""
    draft = Upload.objects.filter(pk=upload.pk, mapping__isnull=True)
    with locked(upload.population):
        if not draft.update(wishes=wishes, format_version=FORMAT_VERSION, task=None, result=None):
            raise already_imported_error()
    upload.wishes = wishes


def latest_edit_id(population: Population) -> int | None:
    """Return the id of the last change to the population's data or set-up."""
    return population.edits.order_by("pk").values_list("pk", flat=True).last()


def already_imported_error() -> ConflictError:
    return ConflictError(InputMessage(_("this file has been imported already")))


def _changed_since_preview() -> ConflictError:
    cause = _("the data or the mapping have changed since the preview; look at it again")
    return ConflictError(InputMessage(cause))


def read_sheets(upload: Upload, first_rows: int | None = None) -> list[Sheet]:
    if not (sheets := list(map(tidy_sheet, open_sheets(bytes(upload.content), first_rows)))):
        raise UnreadableFile(_("the file is empty"))
    return sheets


def _layout(sheets: list[Sheet], wishes: Mapping, report: InputReport) -> SheetLayout:
    if wishes.hidden != "skip":
        return _table_among(sheets, wishes, report)
    if _table_among(
        sheets, wishes, InputReport()
    ).sheet.hidden:  # these come last, so no other will do
        raise UnreadableFile(_("its table is on a hidden sheet, which was to be skipped"))
    visible = [sheet for sheet in sheets if not sheet.hidden]
    return without_hidden_figures(_table_among(visible, wishes, report))


def _table_among(sheets: list[Sheet], wishes: Mapping, report: InputReport) -> SheetLayout:
    if wishes.sheet and len(sheets) > 1:
        named = [sheet for sheet in sheets if fold_name(sheet.name) == fold_name(wishes.sheet)]
        if not named:
            cause = _("there is no sheet '%(name)s'; choose one of: %(known)s")
            raise UnreadableFile(
                cause % {"name": wishes.sheet, "known": ", ".join(s.name for s in sheets)}
            )
        sheets = named
    layouts = []
    for sheet in sheets:
        with suppress(UnreadableFile):
            layouts.append(find_layout(sheet, wishes.header_row, wishes.header_rows))
    if len(layouts) > 1:
        cause = _("several sheets hold tables; choose one of: %(known)s")
        report.fault(cause % {"known": ", ".join(layout.sheet.name for layout in layouts)})
    return layouts[0] if layouts else find_layout(sheets[0], wishes.header_row, wishes.header_rows)


def _recall(
    upload: Upload, sheets: list[Sheet], wishes: Mapping
) -> tuple[EarlierImport, SheetLayout] | None:
    """An earlier import of a file with the same headings."""
    layouts: dict[tuple[object, ...], SheetLayout | None] = {}
    for memory in earlier_imports(upload):
        wanted = wishes.over(memory.wishes)
        for row in dict.fromkeys([wanted.header_row, wishes.header_row]):
            if (place := (wanted.sheet, row, wanted.header_rows)) not in layouts:
                layouts[place] = None
                with suppress(UnreadableFile):
                    layouts[place] = _layout(
                        sheets, wanted.model_copy(update={"header_row": row}), InputReport()
                    )
            layout = layouts[place]
            if (
                layout
                and layout.signature == memory.upload.signature
                and wishes.table in (None, memory.series.table)
            ):
                return memory, layout
    return None


def preview(
    access: Access,
    upload: Upload,
    sheets: list[Sheet],
    *,
    attended: bool = True,
    progress: Progress = lambda stage, percent: None,
) -> ImportPreview:
    """`attended` says that a person will look first, so that a weaker guess may be offered."""
    population, wishes = access.population, Mapping.model_validate(upload.wishes)
    found = ImportPreview(upload, catalogue_of(population), sheets, wishes)
    report, memory = found.plan.report, None
    if recalled := _recall(upload, sheets, wishes):
        memory, layout = recalled
        if memory.same_name or attended or has_distinctive_headings(layout):
            earlier = memory.for_file(FileContext(layout, upload.name))
            earlier.header_row = earlier.header_row and layout.header[0].number
            found.wishes = _with_memory(wishes, earlier)
        else:
            memory = None
    try:
        found.layout = _layout(sheets, found.wishes, report)
        found.sheet_is_settled = not report.faults
    except UnreadableFile as error:
        report.fault(str(error))
        return found
    species = [population.name, *SPECIES_NAMES.get(population.life_history, [])]
    stored = cache(lambda table: monitoring.known_entries(population, table=table.name))

    def guess(layout: SheetLayout) -> None:
        context = FileContext(layout, upload.name, notes_on_other_sheets(sheets, layout))
        guesser = MappingGuesser(context, found.wishes, found.catalogue, species, stored)
        found.mapping, found.assumptions = guesser.mapping(), guesser.assumptions
        found.doubts = guesser.doubts

    guess(found.layout)
    if (
        memory
        and attended
        and not found.doubts
        and mapping_errors(found.layout, found.mapping, found.catalogue)
    ):
        found.wishes = _with_memory(found.wishes, memory.series)
        guess(found.layout)
    if memory:
        told = _("It is read as “%(name)s” was on %(day)s.")
        found.assumptions.insert(
            0, told % {"name": memory.upload, "day": day(memory.upload.created_at)}
        )
    _read(access, found, found.layout, progress)
    return found


def _with_memory(wishes: Mapping, earlier: Mapping) -> Mapping:
    """A wish for all the values now outranks one for a single column then."""
    for column in earlier.columns.values():
        for name in wishes.values.stated():
            setattr(column, name, None)
    return wishes.over(earlier)


def _read(access: Access, found: ImportPreview, layout: SheetLayout, progress: Progress) -> None:
    catalogue, report = found.catalogue, found.plan.report
    regions = {slug: len(source.regions) for slug, source in catalogue.sources.items()}
    reader = TableReader(layout, found.mapping, catalogue, report, adds_regions=access.analyses)
    reader.progress = lambda share: progress("rows", 30 + int(40 * share))
    proposals = reader.proposals(found.doubts)
    progress("comparing", 70)
    found.filtered_out = reader.filtered_out
    if not (proposals or report.faults):
        report.fault(_("it has no values to import"))
        report.faults += report.warnings[-5:]  # these say why rows were passed over
    found.plan = monitoring.plan_edit(
        access, proposals, catalogue, report, found.mapping.status or FINAL
    )
    _suggest_filter(found, layout)
    found.assumptions += check_new_regions(found.plan, catalogue, regions)
    context, life_history = FileContext(layout, found.upload.name), access.population.life_history
    rows = {proposal.row for proposal in proposals[:50]}
    cells = [cell for line in layout.lines if line.number in rows for cell in line.cells]
    if text := find_other_species(
        [*context.titles, *columns_with_role(found.mapping, "value"), *cells], life_history
    ):
        report.warnings.insert(
            0, InputMessage(_("“%(text)s” seems to be another species") % {"text": text[:80]})
        )
        found.assumptions.append(
            _("“%(text)s” is taken to be this population.") % {"text": text[:80]}
        )


def _suggest_filter(found: ImportPreview, layout: SheetLayout) -> None:
    """Rows that disagree are often of different places or species, which an unread column tells."""
    clashes = found.plan.clashes[:50]
    lines = {line.number: line for line in layout.lines} if clashes else {}
    for key in columns_with_role(found.mapping, "ignore") if clashes else ():
        index = layout.keys[key][0].index
        texts = sorted({line.cell(index) for line in layout.lines})
        if (2 * len(texts) <= len(lines) or key in found.mapping.chosen) and all(
            lines[a].cell(index) != lines[b].cell(index) for a, b in clashes
        ):
            cause = _(
                "each year comes more than once, and this column tells the rows apart; filter"
                " them to one of: %(known)s"
            )
            if can_sum(TABLES[found.mapping.table or ""]):
                cause += _("; or have the rows of each year added")
            faults = found.plan.report.faults
            faults[:] = [
                InputMessage(cause % {"known": join_names(texts, 12)}, column=key),
                *faults[:5],
            ]
            return


def confirm(
    access: Access,
    upload: Upload,
    sheets: list[Sheet],
    *,
    shown: str | None,
    reason: str = "",
    note: str = "",
    progress: Progress | None = None,
) -> ImportPreview:
    """Store all of it or none. `shown` is the fingerprint of the plan that the user agreed to.

    With none, nobody is there to answer a query, and an improbable value is kept. With `progress`,
    the file is read before the lock is taken, and again only if the data have changed meanwhile.
    """
    found, seen = None, latest_edit_id(access.population)
    if progress:
        found = preview(access, upload, sheets, attended=shown is not None, progress=progress)
        progress("importing", 85)
    with monitoring.editing(access, Edit.Via.IMPORT, reason) as edit:
        latest = Upload.objects.only("mapping", "wishes").filter(pk=upload.pk or 0).first()
        if latest and latest.confirmed:
            raise already_imported_error()
        if latest and latest.wishes != upload.wishes:
            raise _changed_since_preview()
        if not found or access.population.edits.filter(pk__gt=seen or 0, pk__lt=edit.pk).exists():
            found = preview(access, upload, sheets, attended=shown is not None)
        plan = found.plan
        if not plan.report.faults and shown not in (None, plan.fingerprint()):
            raise _changed_since_preview()
        if plan.queried and shown is not None and not tidy(note):
            plan.report.fault(_("say why the queried values are right"), column="note")
        for step in plan.queried:
            assert step.after is not None
            step.after = step.after._replace(
                note=" ".join(filter(None, [step.after.note, tidy(note)]))
            )
        monitoring.write_plan(edit, plan)
        if access.analyses:
            add_regions(access, edit, found.catalogue)
        edit.reason = edit.reason or stored_text.FROM_FILE % {"file": upload.name}
        assert found.layout is not None
        upload.wishes, upload.mapping = found.wishes.stated(), found.mapping.stated()
        upload.signature, upload.edit = found.layout.signature, None if edit.is_empty else edit
        upload.title = FileContext(found.layout, upload.name).title
        upload.format_version, upload.task, upload.result = FORMAT_VERSION, None, None
        upload.save()
    return found
