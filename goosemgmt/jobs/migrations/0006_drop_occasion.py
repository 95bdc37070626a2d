from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("jobs", "0005_letters_pulses_and_attempts"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="job",
            name="job_one_per_occasion",
        ),
        migrations.RemoveField(
            model_name="job",
            name="occasion",
        ),
    ]
