from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("bands", "0001_initial")]

    operations = [
        migrations.RemoveConstraint(
            model_name="bandfile",
            name="bandfile_kind_known",
        ),
        migrations.AlterField(
            model_name="bandfile",
            name="format_version",
            field=models.PositiveSmallIntegerField(default=2),
        ),
        migrations.AddConstraint(
            model_name="bandfile",
            constraint=models.CheckConstraint(
                condition=models.Q(("kind__in", ["bandings", "encounters", "events", "histories"])),
                name="bandfile_kind_known",
            ),
        ),
    ]
