from market.models.calendar_keys import CalendarKey
from market.models.hourly_prices import PriceDay
from market.models.immutable import Immutable
from market.models.job_parts import JobPart
from market.models.maintenance import MaintenanceRequest
from market.models.networks import NetworkDraft, NetworkVersion
from market.models.parties import AGENTS, NATIONAL, OVERSIGHT, SIGNED_IN, STAFF, Agent, Area, Role, User
from market.models.records import AuditEvent, Counter, Document, Job, Notification
from market.models.reference import Capacity, MonthlyPrice
from market.models.time import DemoClock, Holiday, HolidayYear
from market.models.tokens import ApiToken, CallCount, Scope, StoredAnswer

__all__ = [
    "AGENTS",
    "NATIONAL",
    "OVERSIGHT",
    "SIGNED_IN",
    "STAFF",
    "Agent",
    "ApiToken",
    "Area",
    "AuditEvent",
    "CalendarKey",
    "CallCount",
    "Capacity",
    "Counter",
    "DemoClock",
    "Document",
    "Holiday",
    "HolidayYear",
    "Immutable",
    "Job",
    "JobPart",
    "MaintenanceRequest",
    "MonthlyPrice",
    "NetworkDraft",
    "NetworkVersion",
    "Notification",
    "PriceDay",
    "Role",
    "Scope",
    "StoredAnswer",
    "User",
]
