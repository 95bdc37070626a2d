"""The models get plainer names. Their tables and columns stay as they are."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("jobs", "0007_letter_failures")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterModelTable("letter", "jobs_letter"),
                migrations.AlterModelTable("pulse", "jobs_pulse"),
                migrations.RenameModel("Letter", "QueuedEmail"),
                migrations.RenameModel("Pulse", "Heartbeat"),
                migrations.AlterField(
                    "queuedemail",
                    "population",
                    models.ForeignKey(
                        on_delete=models.CASCADE,
                        related_name="queued_emails",
                        to="populations.population",
                    ),
                ),
            ]
        )
    ]
