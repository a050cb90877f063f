from deviations.models.conciliations import ConciliatedDay, Conciliation, Statement, StatementFile
from deviations.models.disturbances import Classification, ClassifiedArea, Disturbance, Report
from deviations.models.figures import DayFigures, Revision, Series, Submission
from deviations.models.metering import Meter, MeteringPoint, MeterReview

__all__ = [
    "Classification",
    "ClassifiedArea",
    "ConciliatedDay",
    "Conciliation",
    "DayFigures",
    "Disturbance",
    "Meter",
    "MeterReview",
    "MeteringPoint",
    "Report",
    "Revision",
    "Series",
    "Statement",
    "StatementFile",
    "Submission",
]
