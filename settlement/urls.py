from django.urls import URLPattern, URLResolver

from settlement.operation import urls as operation

app_name = "settlement"
urlpatterns: list[URLPattern | URLResolver] = []
urlpatterns += operation.urlpatterns
