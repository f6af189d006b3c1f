from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("inseason", "0001_initial")]

    operations = [migrations.RenameField("result", "lapses_at", "expires_at")]
