from django.apps import AppConfig


class SettlementConfig(AppConfig):
    name = "settlement"

    def ready(self) -> None:
        from auctions import timeline as auction_timeline
        from market import calendar
        from settlement import deadlines, timeline

        # First, because the ledger's lock goes before an auction's and the audit trail's.
        calendar.after_new_holiday.insert(0, deadlines.lengthen_open_windows)
        auction_timeline.after_the_award.append(timeline.steps)
