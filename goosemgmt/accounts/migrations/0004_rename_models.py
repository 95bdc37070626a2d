"""The models get plainer names. Their tables and columns stay as they are."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_scopes_throttles_and_audit")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterModelTable("allowance", "accounts_allowance"),
                migrations.RenameModel("Allowance", "RateLimitBucket"),
                migrations.RenameField("ratelimitbucket", "whole_at", "full_at"),
                migrations.AlterField(
                    "ratelimitbucket", "full_at", models.FloatField(db_column="whole_at")
                ),
            ]
        )
    ]
