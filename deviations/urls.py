from django.urls import include, path

from deviations.views import conciliations, disturbances, figures, meters, statements

app_name = "deviations"

conciliation = [
    path("", conciliations.detail, name="conciliation"),
    path("again/", conciliations.start_again, name="conciliate_again"),
    path("changes/", statements.changes, name="changes"),
    path("publish/", statements.publish, name="publish"),
    path("statement.<slug:extension>", statements.download, name="statement"),
    path("statement-<slug:area>.<slug:extension>", statements.download, name="area_statement"),
    path("<iso_day:day>/", conciliations.day_detail, name="day"),
    path("<iso_day:day>/<int:period>/", conciliations.period_detail, name="period"),
]
disturbance = [
    path("", disturbances.detail, name="disturbance"),
    path("final-report/", disturbances.file_final_report, name="file_final_report"),
    path("classify/", disturbances.classify, name="classify"),
    path("publish/", disturbances.publish, name="publish_reports"),
    path("attachments/<int:pk>/", disturbances.attachment, name="attachment"),
]
urlpatterns = [
    path("conciliations/", conciliations.index, name="conciliations"),
    path("conciliations/day/", conciliations.start_day, name="conciliate_day"),
    path("conciliations/month/", conciliations.start_month, name="conciliate_month"),
    path("conciliations/<int:pk>/", include(conciliation)),
    path("figures/", figures.index, name="figures"),
    path("figures/upload/<slug:kind>/", figures.upload, name="upload"),
    path("figures/upload/<slug:kind>/template/", figures.blank_form, name="template"),
    path("figures/files/<int:pk>/", figures.sent_file, name="sent_file"),
    path("figures/<int:pk>/<iso_day:day>/", figures.point_day, name="point_day"),
    path("figures/<int:pk>/<iso_day:day>/<int:period>/", figures.correct, name="correct"),
    path("to-mend/", figures.to_mend, name="holds"),
    path("meters/", meters.index, name="meters"),
    path("meters/tie-lines/", meters.register_tie_lines, name="register_tie_lines"),
    path("meters/points/<int:pk>/", meters.detail, name="point"),
    path("meters/points/<int:pk>/service/", meters.set_service, name="set_service"),
    path("meters/points/<int:pk>/install/", meters.install, name="install_meter"),
    path("meters/<int:pk>/review/", meters.record_review, name="review_meter"),
    path("disturbances/", disturbances.index, name="disturbances"),
    path("disturbances/new/", disturbances.file_notice, name="file_notice"),
    path("disturbances/template/", disturbances.blank_tables, name="report_template"),
    path("disturbances/<slug:code>/", include(disturbance)),
]
