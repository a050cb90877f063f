from django.urls import path

from auctions.register import oversight_views, past_views, views

urlpatterns = [
    path("register/", views.requests, name="register"),
    path("rights/", views.rights, name="rights"),
    path("register/trends/", views.over_time, name="trends"),
    path("register/concentration/", oversight_views.holdings, name="concentration"),
    path("register/deadlines/", oversight_views.deadlines, name="deadlines"),
    path("register/past/", past_views.loaded, name="past_auctions"),
    path("register/past/load/", past_views.load, name="load_past_auctions"),
    path("register/past/template.xlsx", past_views.blank_workbook, name="past_auctions_template"),
    path("register/past/<slug:code>/file/", past_views.source_file, name="past_auction_file"),
    path("register/past/<slug:code>/remove/", past_views.remove, name="remove_past_auction"),
    path("audit/", oversight_views.audit_trail, name="audit"),
]
