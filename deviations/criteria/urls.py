from django.urls import path

import deviations.urls  # noqa: F401  (registers `day`)
from deviations.criteria import views

app_name = "criteria"
urlpatterns = [
    path("", views.index, name="index"),
    path("upload/<slug:kind>/", views.upload, name="upload"),
    path("upload/<slug:kind>/template/", views.blank_form, name="template"),
    path("<slug:area>/<iso_day:day>/", views.day_detail, name="day"),
]
