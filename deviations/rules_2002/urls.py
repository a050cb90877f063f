from django.urls import include, path

from deviations.rules_2002 import views

app_name = "rules_2002"

week = [
    path("", views.detail, name="week"),
    path("file/", views.loaded_file, name="week_file"),
    path("again/", views.recompute, name="recompute_week"),
    path("share/", views.share, name="share_week"),
    path("statement.<slug:extension>", views.statement, name="statement"),
    path("statement-<slug:area>.<slug:extension>", views.statement, name="area_statement"),
    path("<iso_day:day>/<int:period>/", views.period_detail, name="period"),
]
urlpatterns = [
    path("weeks/", views.index, name="weeks"),
    path("weeks/load/", views.load, name="load_week"),
    path("weeks/template/", views.blank_form, name="week_template"),
    path("weeks/<int:pk>/", include(week)),
    path("tolls/", views.tolls, name="tolls"),
    path("tolls/calculate/", views.own_tolls, name="own_tolls"),
    path("tolls/template/", views.annuities_form, name="annuities_template"),
]
