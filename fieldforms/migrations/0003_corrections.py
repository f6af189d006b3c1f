from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("fieldforms", "0002_ended_and_stakes")]

    operations = [migrations.RenameField("finding", "mends", "corrections")]
