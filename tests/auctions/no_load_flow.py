from solver.ac import Verification
from tables.messages import Message


def not_verified(*, case, result, ac_data, uncut_mw):
    """Stands in for the AC load flow, and claims nothing."""
    conclusion = Message("No load flow was run.")
    return Verification(result.month, "unverified", None, conclusion, False, False, *[()] * 9)
