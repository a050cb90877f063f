"""The signing key of an installation that sets no SECRET_KEY."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def stored_secret_key(data_dir: Path) -> str:
    """A random key, made once and kept with the data.

    Where the folder cannot be written the key lasts for this process, which is all that the commands
    with no database need.
    """
    path = data_dir / "secret-key"
    key = secrets.token_urlsafe(50)
    try:
        if not path.exists():
            data_dir.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile("w", dir=data_dir) as draft, suppress(FileExistsError):
                draft.write(key)
                draft.flush()
                os.link(draft.name, path)  # Atomic, so processes that start together agree.
        return path.read_text()
    except OSError:
        return key
