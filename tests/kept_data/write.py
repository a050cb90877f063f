"""Write this release's data set: python -m tests.kept_data.write

Run it once a release's migrations are final. Never write again that of a release that is out.
"""

import os
import tomllib
from pathlib import Path

import django
import time_machine

FOLDER = Path(__file__).parent


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    os.environ.pop("DATABASE_URL", None)
    django.setup()
    from django.core.management import call_command
    from django.test.utils import setup_test_environment

    from market import broker, clock
    from mer_portal.integrity import checkpoints
    from settlement import ledger
    from settlement.models import Account
    from tests.auctions.scenario import Market
    from tests.kept_data import archive, story

    setup_test_environment()
    call_command("migrate", verbosity=0)
    version = tomllib.loads((FOLDER.parents[1] / "pyproject.toml").read_text())["project"]["version"]
    path = FOLDER / f"{version}.zip"
    with time_machine.travel(0, tick=False) as traveller, broker.muted():
        story.play(Market(traveller))
        facts = {
            "now": clock.now().isoformat(),
            "checkpoint": str(checkpoints.current()),
            "balances": {name: str(usd) for name, usd in ledger.balances(*Account, by="account").items()},
        }
        rows = archive.write(path, facts)["rows"]
    print(f"Wrote {sum(rows.values()):,} rows to {path}: {path.stat().st_size:,} bytes.")
    print("Tables left empty:", ", ".join(label for label, count in rows.items() if not count) or "none")


if __name__ == "__main__":
    main()
