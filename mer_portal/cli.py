"""The `mer-portal` command: what `manage.py` is in a checkout."""

import os
import sys
from importlib.metadata import version

from django.core.management import execute_from_command_line


def main() -> None:
    if sys.argv[1:] in (["--version"], ["version"]):
        print(version("mer-portal"))
        return
    # Whatever other Django project the user's shell is set up for.
    os.environ["DJANGO_SETTINGS_MODULE"] = "mer_portal.settings"
    execute_from_command_line()
