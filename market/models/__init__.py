from market.models.immutable import Immutable
from market.models.parties import AGENTS, NATIONAL, OVERSIGHT, SIGNED_IN, STAFF, Agent, Area, Role, User
from market.models.records import AuditEvent, Counter, Document, Job, Notification
from market.models.time import DemoClock, Holiday, HolidayYear

__all__ = [
    "AGENTS",
    "NATIONAL",
    "OVERSIGHT",
    "SIGNED_IN",
    "STAFF",
    "Agent",
    "Area",
    "AuditEvent",
    "Counter",
    "DemoClock",
    "Document",
    "Holiday",
    "HolidayYear",
    "Immutable",
    "Job",
    "Notification",
    "Role",
    "User",
]
