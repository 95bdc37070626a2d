"""Parsing a population's files into a set-up and proposals, collecting every error."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.sheet import UnreadableFile
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import InputError, InputMessage
from goosemgmt.monitoring.imports.guessing.context import FileContext
from goosemgmt.monitoring.imports.guessing.guesser import MappingGuesser
from goosemgmt.monitoring.imports.layout import find_layout, tidy_sheet
from goosemgmt.monitoring.imports.mapping import Mapping
from goosemgmt.monitoring.imports.reading.table_reader import TableReader
from goosemgmt.monitoring.setups.validation import MAX_ITEMS, Document
from goosemgmt.monitoring.tables import COUNTS, TABLES
from goosemgmt.monitoring.values import Proposal
from goosemgmt.site.folders import toml
from goosemgmt.site.folders.files import SETUP_FILE, PopulationFiles


def read_document(files: PopulationFiles) -> Document:
    """Parse population.toml. Raises `InputError`, since no table can be checked without it."""
    if files.setup is not None:
        try:
            return toml.parse(files.setup)
        except UnreadableFile as error:
            files.report.error(str(error), SETUP_FILE)
    raise InputError(*files.report.errors)


def locate_in_setup_file(error: InputMessage) -> InputMessage:
    """Return an error with its path, such as `surveys.2.timing`, put as it looks in the file."""
    path = error.column.split(".")
    if path[0] in ("objective", "banding", "calendar"):
        path[0] = f"[{path[0]}]"
    elif path[1:] and path[1].isdecimal():
        path[:2] = [_("[[%(name)s]] number %(number)s") % {"name": path[0], "number": path[1]}]
    return InputMessage(error.cause, ", ".join(filter(None, [SETUP_FILE, *path])))


def read_tables(
    files: PopulationFiles,
    catalogue: Catalogue,
    on_table: Callable[[float], None] = lambda done: None,
) -> list[Proposal]:
    """Read every table, adding new regions to the catalogue and errors to `files.report`.

    `on_table` is called before each, with the fraction of all the rows that have been read.
    """
    done, rows = 0, sum(len(sheet.lines) for _name, sheet in files.tables.values())
    proposals, report = [], files.report
    for table in filter(files.tables.__contains__, TABLES.values()):
        name, sheet = files.tables[table]
        on_table(done / rows)
        done += len(sheet.lines)
        try:
            layout = find_layout(tidy_sheet(sheet), None, None)
        except UnreadableFile as error:
            report.error(str(error), name)
            continue
        if not layout.lines:
            if table is COUNTS:
                report.error(_("it has no counts"), name)
            continue
        guesser = MappingGuesser(FileContext(layout, name), Mapping(table=table.name), catalogue)
        reader = TableReader(layout, guesser.mapping(), catalogue, report, name, erases=True)
        report.warnings += [InputMessage(assumption, name) for assumption in guesser.assumptions]
        proposals += reader.proposals(guesser.ambiguities)
    for source in catalogue.sources.values():
        if len(source.regions) > MAX_ITEMS:
            cause = _("“%(name)s” would have more than %(most)s regions")
            raise InputError(
                InputMessage(cause % {"name": source.name, "most": MAX_ITEMS}, f"{COUNTS.name}.csv")
            )
    return proposals
