from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("decisions", "0001_initial")]

    operations = [
        migrations.RemoveConstraint("proposal", "revision_once"),
        migrations.RenameField("proposal", "stat_week", "serial_week"),
        migrations.AlterModelOptions("proposal", {"ordering": ["serial_week", "revision", "id"]}),
        migrations.AddConstraint(
            "proposal",
            models.UniqueConstraint(
                condition=~models.Q(state="withdrawn"),
                fields=("season", "serial_week", "revision"),
                name="revision_once",
            ),
        ),
    ]
