"""`backup` and `restore`, from SQLite into whichever database the tests run on, and back."""

import hashlib
import json
import sqlite3
import threading
import zipfile
from contextlib import closing
from datetime import UTC, datetime

import pytest
from django.apps import apps
from django.core.management import CommandError
from django.db import IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from goosemgmt.accounts.models import Agency, User
from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.models import Assessment
from goosemgmt.core.commands import prepare_database
from goosemgmt.jobs.models import Job
from goosemgmt.populations.models import Population
from goosemgmt.site.backups import tables
from goosemgmt.site.backups.services import scratch_database
from goosemgmt.site.folders.loading import load_folder
from goosemgmt.site.reports import archive
from tests.helpers.service import EXAMPLES, adopted, output, person

AWKWARD = "Rivière-du-Loup 🪿 \"q\" 'a' \\N \t\r\n\u2028 %s"
MOMENT = datetime(1999, 12, 31, 23, 59, 59, 999_999, UTC)
BEFORE_LANGUAGES = [("accounts", "0001_initial"), ("jobs", "0001_initial")]


def every_row():
    """Read by Django's models, not by the code under test."""
    return {
        name: list(model._base_manager.order_by("pk").values())
        for name, model in tables.backed_up_models(apps).items()
    }


def copy_of(database, folder):
    path = folder / "goosemgmt.sqlite3"
    path.write_bytes(database.read_bytes())
    return path


@pytest.fixture(scope="module")
def blank(tmp_path_factory, django_db_blocker):
    path = tmp_path_factory.mktemp("blank") / "goosemgmt.sqlite3"
    with django_db_blocker.unblock(), scratch_database(path):
        prepare_database()
    return path


@pytest.fixture(scope="module")
def source(blank, tmp_path_factory, django_db_blocker):
    """A backup of an SQLite site, with its rows and its assessment's fingerprint."""
    folder = tmp_path_factory.mktemp("source")
    with django_db_blocker.unblock(), scratch_database(copy_of(blank, folder)):
        population = Population.objects.get(slug=load_folder(EXAMPLES / "greater-snow-goose").slug)
        adopted(record := assessments.assess(population))
        user = person("amélie", "CWS", population, "analyst", password="a long password")
        population.uploads.create(user=user, name=AWKWARD, content=bytes(range(256)))
        wishes = {"z": [0.1 + 0.2, 5e-324, 1.0, 2**62, None], "a": AWKWARD}
        population.uploads.create(name="", content=b"", wishes=wishes)
        population.uploads.update(created_at=MOMENT)
        output("backup", file := folder / "backup.zip")
        return file, every_row(), archive.fingerprint(record.row)


def test_every_row_comes_back_and_the_assessment_reruns(db, source):
    file, rows, fingerprint = source
    assert "populations: 1, assessments: 1, decisions: 1, users: 1" in output("restore", file)
    assert every_row() == rows
    record = assessments.latest(Population.objects.get())
    assert assessments.rerun(record) == record.advice
    assert archive.fingerprint(record.row) == fingerprint
    assert User.objects.get().check_password("a long password")


def test_a_restored_site_takes_new_rows_and_still_guards_old_ones(db, source):
    output("restore", source[0])
    assert Agency.objects.create(name="New").pk > max(a["id"] for a in source[1]["accounts_agency"])
    load_folder(EXAMPLES / "mid-continent")
    with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
        Assessment.objects.update(season=1990)


def test_its_own_backup_goes_back_into_sqlite(db, source, blank, tmp_path):
    output("restore", source[0])
    output("backup", tmp_path / "again.zip")
    with scratch_database(copy_of(blank, tmp_path)):
        output("restore", tmp_path / "again.zip")
        assert every_row() == source[1]


def test_only_what_is_remade_is_left_out(db):
    assert set(connection.introspection.table_names()) - tables.backed_up_models(apps).keys() == {
        *("django_migrations", "django_content_type", "django_session"),
        *("accounts_allowance", "jobs_pulse"),
        *("auth_group", "auth_group_permissions", "auth_permission"),
        *("accounts_user_groups", "accounts_user_user_permissions"),
    }


def test_a_database_with_anything_in_it_is_refused(db, source):
    Agency.objects.create(name="Here first")
    with pytest.raises(CommandError, match="not empty: it has rows in accounts_agency"):
        output("restore", source[0])
    assert not Population.objects.exists()


def rewritten(file, target, change, *, signed=False):
    with zipfile.ZipFile(file) as zipped:
        members = {name: zipped.read(name) for name in zipped.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(manifest, members)
    for name, table in manifest["tables"].items() if signed else ():
        content = members[f"tables/{name}.jsonl"]
        table |= {"sha256": hashlib.sha256(content).hexdigest(), "rows": content.count(b"\n")}
    with zipfile.ZipFile(target, "w") as zipped:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            zipped.writestr(name, content)
    return target


def replacing(table, old, new):
    name = f"tables/{table}.jsonl"
    return lambda _manifest, members: members.update({name: members[name].replace(old, new)})


@pytest.mark.parametrize(
    ("change", "signed", "message"),
    [
        (lambda m, _: m.update(version=2, release="9.0"), False, r"later goosemgmt \(9.0\)"),
        (lambda m, _: m["migrations"].append(["jobs", "9999_x"]), False, "later goosemgmt"),
        (lambda m, _: m["migrations"].remove(["jobs", "0001_initial"]), False, "has a gap"),
        (lambda m, _: m.update(format="goosemgmt-assessment"), False, "not a file that 'backup'"),
        (lambda m, _: m.pop("migrations"), False, "no proper 'migrations'"),
        (lambda m, _: m["tables"].pop("decisions_note"), False, "decisions_note is not the one"),
        (lambda _, files: files.pop("tables/jobs_job.jsonl"), False, "lacks the table jobs_job"),
        (replacing("monitoring_datum", b"1984", b"1985"), False, "datum is not as it was written"),
        (replacing("populations_survey", b'"spring"', b'"never"'), True, "row of populations_sur"),
        (lambda _, files: files.update({"tables/accounts_user.jsonl": b""}), True, "is missing"),
    ],
)
def test_a_bad_backup_is_named_and_leaves_nothing(db, source, tmp_path, change, signed, message):
    with pytest.raises(CommandError, match=message):
        output("restore", rewritten(source[0], tmp_path / "bad.zip", change, signed=signed))
    assert not any(every_row().values())


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda whole: b"", "it is empty"),
        (lambda whole: whole[: len(whole) // 2], "its end is missing"),
        (lambda whole: whole[:90_000] + bytes(9) + whole[90_009:], "It is damaged: the table"),
        (lambda whole: b"year,count\n", "not a file that 'backup' wrote"),
        (lambda whole: b"SQLite format 3\0", "a database, not a backup"),
    ],
)
def test_a_spoilt_file_is_named(db, source, tmp_path, spoil, message):
    (tmp_path / "bad.zip").write_bytes(spoil(source[0].read_bytes()))
    with pytest.raises(CommandError, match=message):
        output("restore", tmp_path / "bad.zip")


def test_no_backup_is_replaced_unasked_or_by_half_of_one(db, tmp_path, monkeypatch):
    (file := tmp_path / "backup.zip").write_bytes(b"last night's")
    with pytest.raises(CommandError, match="exists already"):
        output("backup", file)
    with monkeypatch.context() as patch:
        patch.setattr("os.fsync", lambda _file: (tmp_path / "no disk").read_bytes())
        with pytest.raises(CommandError, match="cannot be written"):
            output("backup", file, "--overwrite")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"last night's"]
    assert "the database is empty" in output("backup", file, "--overwrite")
    assert zipfile.is_zipfile(file)


def test_a_backup_is_of_one_moment_and_holds_up_no_writer(
    transactional_db, blank, tmp_path, monkeypatch
):
    """A population and its agencies are added once the backup has passed the agencies."""
    path, read = copy_of(blank, tmp_path), tables.rows
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA journal_mode=WAL")

    def on_the_site(work):
        if connection.vendor == "sqlite":  # whose test database, in memory, has no snapshots
            with scratch_database(path):
                return work()
        work()
        connection.close()

    def rows(model):
        if model._meta.db_table == "accounts_user":
            writer = threading.Thread(
                target=on_the_site, args=[lambda: load_folder(EXAMPLES / "mid-continent")]
            )
            writer.start()
            writer.join()
            assert Population.objects.count() == 0
        return read(model)

    def back_up():
        assert "rows in all: 0" in output("backup", tmp_path / "backup.zip")
        assert Population.objects.count() == 1

    monkeypatch.setattr(tables, "rows", rows)
    on_the_site(back_up)


@pytest.fixture(scope="module")
def earlier(tmp_path_factory, django_db_blocker):
    """A database from before users had a language, and before most tables."""
    path = tmp_path_factory.mktemp("earlier") / "goosemgmt.sqlite3"
    with django_db_blocker.unblock(), scratch_database(path):
        then = MigrationExecutor(connection).migrate(BEFORE_LANGUAGES).apps
        then.get_model("accounts.User").objects.create(username="early", date_joined=MOMENT)
        population = then.get_model("populations.Population").objects.create(slug="early")
        then.get_model("jobs.Job").objects.create(population=population, kind="assessment")
    return path


def test_an_earlier_database_is_backed_up_as_it_is_and_restored_upgraded(db, earlier, tmp_path):
    with scratch_database(path := copy_of(earlier, tmp_path)):
        output("backup", tmp_path / "backup.zip")
    assert path.read_bytes() == earlier.read_bytes()
    output("restore", tmp_path / "backup.zip")
    assert User.objects.values_list("date_joined", "language").get() == (MOMENT, "en")
    assert Job.objects.values_list("population__slug", "subject").get() == ("early", "")


def test_the_embedded_database_is_copied_before_it_is_migrated(db, earlier, tmp_path):
    def dump(path):
        with closing(sqlite3.connect(path)) as database:
            return list(database.iterdump())

    with scratch_database(copy_of(earlier, tmp_path)):
        (tmp_path / "before-upgrade").write_text("in the way")
        with pytest.raises(CommandError, match="was not upgraded"):
            prepare_database()
        (tmp_path / "before-upgrade").unlink()
        prepare_database()
        prepare_database()
        assert User.objects.get().language == "en"
    [copy] = (tmp_path / "before-upgrade").iterdir()
    assert dump(copy) == dump(earlier)


def test_a_later_releases_database_is_left_alone(db, tmp_path):
    MigrationRecorder(connection).record_applied("jobs", "9999_later")
    with pytest.raises(CommandError, match=r"later goosemgmt has upgraded .*jobs.9999_later"):
        output("load", EXAMPLES / "mid-continent")
