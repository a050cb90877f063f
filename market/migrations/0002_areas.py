from django.db import migrations

AREAS = [
    ("GUA", "Guatemala"),
    ("ELS", "El Salvador"),
    ("HON", "Honduras"),
    ("NIC", "Nicaragua"),
    ("CRI", "Costa Rica"),
    ("PAN", "Panamá"),
]


def add_areas(apps, schema_editor):
    area = apps.get_model("market", "Area")
    for position, (code, name) in enumerate(AREAS, start=1):
        area.objects.get_or_create(code=code, defaults={"name": name, "position": position})


class Migration(migrations.Migration):
    dependencies = [("market", "0001_initial")]
    operations = [migrations.RunPython(add_areas, migrations.RunPython.noop)]
