from django.apps import AppConfig


class AuctionsConfig(AppConfig):
    name = "auctions"

    def ready(self) -> None:
        from auctions import deadlines
        from market import calendar

        calendar.after_new_holiday.append(deadlines.lengthen_open_windows)
