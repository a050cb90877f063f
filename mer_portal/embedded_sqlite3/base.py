from pathlib import Path
from typing import Any

from django.db.backends.sqlite3 import base


class DatabaseWrapper(base.DatabaseWrapper):
    """Makes the data folder when the database is first opened, so that offline commands leave none."""

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        Path(conn_params["database"]).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        return super().get_new_connection(conn_params)
