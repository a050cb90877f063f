from datetime import date

from django.urls import path, register_converter

from settlement.operation.views import contracts, figures, months, owners, predispatch


class DayConverter:
    regex = "20[0-9]{2}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(value)

    def to_url(self, value: date | str) -> str:
        return str(value)


class MonthConverter:
    regex = "20[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(f"{value}-01")

    def to_url(self, value: date | str) -> str:
        return str(value)[:7]


register_converter(DayConverter, "operating_day")
register_converter(MonthConverter, "operating_month")

DAY = "predispatch/<operating_day:day>/v<int:version>"
MONTH = "operating-months/<operating_month:month>"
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
    path(f"{STATEMENT}/<operating_day:day>/", figures.market_day, name="operating_day"),
    path("operating-months/rents/<int:pk>/", figures.rent_page, name="right_rent"),
    path("operating-months/rents/<int:pk>/<operating_day:day>/", figures.rent_page, name="right_rent_day"),
    path("operating-months/incomes/<int:pk>/", figures.income_page, name="line_income"),
    path(
        "operating-months/incomes/<int:pk>/<operating_day:day>/", figures.income_page, name="line_income_day"
    ),
]
