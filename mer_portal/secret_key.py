"""The signing key of the demo, or of a developer's server, when no SECRET_KEY is set."""

import os
import secrets
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path


@cache
def stored_secret_key(data_dir: Path) -> str:
    """A random key, made once and kept with the data."""
    path = data_dir / "secret-key"
    if not path.exists():
        data_dir.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=data_dir) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)  # Atomic, so processes that start together agree.
    return path.read_text()
