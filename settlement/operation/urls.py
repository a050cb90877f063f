from django.urls import path

from settlement.operation.views import contracts, figures, months, owners, predispatch

DAY = "predispatch/<iso_day:day>/v<int:version>"
MONTH = "operating-months/<iso_month:month>"
STATEMENT = f"{MONTH}/v<int:version>"

urlpatterns = [
    path("predispatch/", predispatch.month_of_days, name="predispatch"),
    path("predispatch/import/", predispatch.upload, name="import_predispatch"),
    path("predispatch/template/", predispatch.blank_tables, name="predispatch_template"),
    path("predispatch/imports/<int:pk>/", predispatch.import_outcome, name="predispatch_import"),
    path(f"{DAY}/", predispatch.day_page, name="predispatch_day"),
    path(f"{DAY}/tables/", predispatch.download, name="predispatch_tables"),
    path("firm-contracts/", contracts.contract_list, name="firm_contracts"),
    path("firm-contracts/new/", contracts.register, name="register_firm_contract"),
    path("firm-contracts/<int:pk>/end/", contracts.end, name="end_firm_contract"),
    path("operating-months/", months.month_list, name="operating_months"),
    path("operating-months/line-owners/", owners.owner_list, name="line_owners"),
    path("operating-months/line-owners/tie/", owners.tie, name="tie_line_owner"),
    path(f"{MONTH}/", months.month_page, name="operating_month"),
    path(f"{MONTH}/settle/", months.settle, name="settle_operating_month"),
    path(f"{STATEMENT}/", months.month_page, name="operating_statement"),
    path(f"{STATEMENT}/workbook/", months.workbook, name="operating_workbook"),
    path(f"{STATEMENT}/agents/<int:pk>/", figures.agent_page, name="operating_agent"),
    path(f"{STATEMENT}/<iso_day:day>/", figures.market_day, name="operating_day"),
    path("operating-months/rents/<int:pk>/", figures.rent_page, name="right_rent"),
    path("operating-months/rents/<int:pk>/<iso_day:day>/", figures.rent_page, name="right_rent_day"),
    path("operating-months/incomes/<int:pk>/", figures.income_page, name="line_income"),
    path("operating-months/incomes/<int:pk>/<iso_day:day>/", figures.income_page, name="line_income_day"),
]
