"""Deviations: a day published twice, a draft, and a disturbance whose reports are not yet published."""

from datetime import timedelta

from deviations.models import Submission
from tests.access.table import OPERATORS, OVERSIGHT, STAFF, Route, World, api, post
from tests.auctions.scenario import scan
from tests.deviations.scenario import DAY, SECTIONS, Borders

READERS, SENDERS = OVERSIGHT | OPERATORS, STAFF | OPERATORS
OWN_READERS, OWN_SENDERS = OVERSIGHT | {"operator"}, STAFF | {"operator"}
PUBLISHED, DRAFT, POINT, FAULT = ("@published",), ("@draft",), ("@point",), ("PER-2026-001",)


def populate(market):
    borders = Borders(market)
    borders.fill(DAY, DAY + timedelta(days=1))
    borders.publish()
    borders.upload("readings", f"date,period,line,main_mwh\n{DAY},7,1-3-1,34", reason="lectura-reservada")
    sent = Submission.objects.latest("pk")
    published = borders.publish(reason="Corrección").conciliation
    disturbance = borders.notice(
        "GUA", sections={**SECTIONS, "before": "parte-reservado"}, attachments=[scan()]
    )
    ids = {
        "published": published.pk,
        "draft": borders.conciliate(DAY + timedelta(days=1)).pk,
        "point": borders.north.pk,
        "meter": borders.meters[borders.north, "main"].pk,
        "sent": sent.pk,
        "attachment": disturbance.reports.get().attachments.get().pk,
    }
    own = ("855.26", "19670.98", "GUA-1-3-1-main", "lectura-reservada", "parte-reservado")
    return World(ids, {**dict.fromkeys(own, OWN_READERS), "580.17": OVERSIGHT})


ROUTES = [
    Route("deviations:conciliations", READERS, query="?kind=daily"),
    Route("deviations:conciliate_day", STAFF),
    Route("deviations:conciliate_month", STAFF),
    Route("deviations:conciliation", READERS, PUBLISHED),
    Route("deviations:conciliation", OVERSIGHT, DRAFT),
    post("deviations:conciliate_again", STAFF, DRAFT),
    Route("deviations:changes", READERS, PUBLISHED),
    Route("deviations:publish", {"approver"}, DRAFT),
    Route("deviations:day", READERS, (*PUBLISHED, DAY)),
    Route("deviations:period", READERS, (*PUBLISHED, DAY, 0)),
    Route("deviations:period", OVERSIGHT, (*DRAFT, DAY + timedelta(days=1), 0)),
    Route("deviations:statement", OVERSIGHT, (*PUBLISHED, "pdf")),
    Route("deviations:area_statement", OWN_READERS, (*PUBLISHED, "GUA", "xlsx")),
    Route("deviations:area_statement", OVERSIGHT | {"foreign_operator"}, (*PUBLISHED, "HON", "pdf")),
    Route("deviations:area_statement", OVERSIGHT | {"foreign_operator"}, (*PUBLISHED, "HON", "xlsx")),
    Route("deviations:figures", READERS),
    Route("deviations:upload", SENDERS, ("readings",)),
    Route("deviations:template", SENDERS, ("schedules",)),
    Route("deviations:sent_file", OWN_READERS, ("@sent",)),
    Route("deviations:point_day", OWN_READERS, (*POINT, DAY)),
    Route("deviations:correct", OWN_SENDERS, (*POINT, DAY, 0)),
    Route("deviations:holds", READERS, query="?month=2026-12"),
    Route("deviations:meters", READERS),
    Route("deviations:register_tie_lines", STAFF),
    Route("deviations:point", OWN_READERS, POINT),
    Route("deviations:set_service", STAFF, POINT),
    Route("deviations:install_meter", STAFF, POINT),
    Route("deviations:review_meter", STAFF, ("@meter",)),
    Route("deviations:disturbances", READERS),
    Route("deviations:file_notice", SENDERS),
    Route("deviations:report_template", SENDERS),
    Route("deviations:disturbance", OWN_READERS, FAULT),
    Route("deviations:file_final_report", OWN_SENDERS, FAULT),
    Route("deviations:classify", STAFF, FAULT),
    Route("deviations:publish_reports", STAFF, FAULT),
    Route("deviations:attachment", OWN_READERS, (*FAULT, "@attachment")),
    *api(READERS, "deviation_conciliations metering_points sent_figures disturbances"),
    *api(READERS, "deviation_conciliation conciliated_days conciliation_changes", PUBLISHED),
    *api(OVERSIGHT, "deviation_conciliation conciliated_days", DRAFT),
    *api(READERS, "conciliated_periods", (*PUBLISHED, DAY)),
    *api(READERS, "deviation_statement_document deviation_statement_workbook", PUBLISHED),
    *api(OWN_READERS, "deviation_statement_workbook", PUBLISHED, query="?area=GUA"),
    *api(OWN_READERS, "metering_point meter_outages", POINT),
    *api(OWN_READERS, "point_periods", (*POINT, DAY)),
    *api(OWN_READERS, "submission_file", ("@sent",)),
    *api(READERS, "periods_to_mend", query="?month=2026-11"),
    *api(SENDERS, "figures_form", query=f"?kind=schedules&day={DAY}"),
    *api(SENDERS, "disturbance_form"),
    *api(OWN_READERS, "disturbance disturbance_reports", FAULT),
    *api(OWN_READERS, "disturbance_attachment", (*FAULT, "@attachment")),
    *api(SENDERS, "upload_figures file_disturbance_notice", (), "POST"),
    *api(OWN_SENDERS, "correct_figures", POINT, "POST"),
    *api(OWN_SENDERS, "file_final_report", FAULT, "POST"),
]
