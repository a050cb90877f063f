from deviations.models.conciliations import ConciliatedDay, Conciliation, Statement, StatementFile
from deviations.models.criteria import Breach, CriteriaDay, Criterion, RecordKind
from deviations.models.disturbances import Classification, ClassifiedArea, Disturbance, Report
from deviations.models.figures import DayFigures, Revision, Series, Submission
from deviations.models.metering import Meter, MeteringPoint, MeterReview
from deviations.models.rules_2002 import RecomputedWeek, WeekStatement

__all__ = [
    "Breach",
    "Classification",
    "ClassifiedArea",
    "ConciliatedDay",
    "Conciliation",
    "CriteriaDay",
    "Criterion",
    "DayFigures",
    "Disturbance",
    "Meter",
    "MeterReview",
    "MeteringPoint",
    "RecomputedWeek",
    "RecordKind",
    "Report",
    "Revision",
    "Series",
    "Statement",
    "StatementFile",
    "Submission",
    "WeekStatement",
]
