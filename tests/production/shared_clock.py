"""A clock that the tests and their processes all read: the real one plus an offset kept in a file."""

import time
from datetime import UTC, datetime
from pathlib import Path


class SharedClock:
    def __init__(self, path):
        self.path = Path(path)

    def move_to(self, timestamp):
        draft = self.path.with_suffix(".draft")
        draft.write_text(repr(timestamp - time.time()))
        draft.replace(self.path)

    def advance(self, seconds):
        self.move_to(self.now().timestamp() + seconds)

    def now(self):
        return datetime.fromtimestamp(time.time() + float(self.path.read_text()), UTC)
