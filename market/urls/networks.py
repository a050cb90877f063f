from django.urls import path

from market.views import maintenance, network_drafts, networks

urlpatterns = [
    path("networks/", networks.versions, name="networks"),
    path("networks/upload/", network_drafts.upload, name="network_upload"),
    path("networks/template.xlsx", network_drafts.blank_workbook, name="network_template"),
    path("networks/drafts/<int:pk>/", network_drafts.review, name="network_draft"),
    path("networks/drafts/<int:pk>/discard/", network_drafts.discard, name="network_discard"),
    path("networks/drafts/<int:pk>/source/", network_drafts.source, name="network_source"),
    path("networks/<int:number>/", networks.overview, name="network"),
    path("networks/<int:number>/nodes/", networks.nodes, name="network_nodes"),
    path("networks/<int:number>/lines/", networks.lines, name="network_lines"),
    path("networks/<int:number>/groups/", networks.groups, name="network_groups"),
    path("networks/<int:number>/rtr/", networks.rtr, name="network_rtr"),
    path("networks/<int:number>/rtr.xlsx", networks.rtr_workbook, name="network_rtr_xlsx"),
    path("networks/<int:number>/tables.xlsx", networks.tables_workbook, name="network_xlsx"),
    path("networks/<int:number>/tables.zip", networks.tables_archive, name="network_zip"),
    path("networks/<int:number>/ac-data.json", networks.ac_data, name="network_ac_data"),
    path("maintenance/", maintenance.requests, name="maintenance"),
    path("maintenance/new/", maintenance.file, name="maintenance_file"),
    path("maintenance/<slug:code>/", maintenance.detail, name="maintenance_request"),
    path("maintenance/<slug:code>/approve/", maintenance.approve, name="maintenance_approve"),
    path("maintenance/<slug:code>/refuse/", maintenance.refuse, name="maintenance_refuse"),
    path("maintenance/<slug:code>/cancel/", maintenance.cancel, name="maintenance_cancel"),
]
