"""Turning a workbook of past auctions into records, or into every problem that it has."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_noop

from auctions.models import Auction, PastAuction, PastRequest, PastRightMonth
from auctions.register import countries, past_sheets
from market import clock, networks
from market.calendar import add_months, month_key
from market.models import Agent, Area
from market.money import share_out
from market.wording import message
from tables import Problem, Row, Source, TableError, read_tables

EARLIEST_AWARD_MONTHS = 14  # before the rights start, as for the portal's own auctions


@dataclass
class History:
    """Records that are not saved yet. Auctions and requests go by their codes."""

    auctions: dict[str, PastAuction] = field(default_factory=dict)
    requests: dict[str, PastRequest] = field(default_factory=dict)
    months: dict[str, dict[date, PastRightMonth]] = field(default_factory=lambda: defaultdict(dict))


def read(source: Source) -> History:
    tables = read_tables(source, past_sheets.tables(Area.objects.all()))
    reading = _Reading()
    if not tables["auctions"]:
        text = gettext_noop("There are no rows under the header.")
        raise TableError([tables["auctions"].problem(message(text))])
    for row in tables["auctions"]:
        reading.auction(row)
    for row in tables["requests"]:
        reading.request(row)
    for row in tables["awards"]:
        reading.award(row)
    if not reading.problems:
        for row in tables["requests"]:
            reading.right(row)
    if reading.problems:
        raise TableError(reading.problems)
    return reading.history


class _Reading:
    def __init__(self) -> None:
        self.history, self.problems = History(), list[Problem]()
        self.today, self.country_of = clock.today(), countries.of_nodes()
        self.agents = {agent.code: agent for agent in Agent.objects.all()}
        self.own = set(Auction.objects.values_list("code", flat=True))
        self.loaded = set(PastAuction.objects.values_list("code", flat=True))
        self.refused: set[str] = set()  # so that one fault is not reported again by each row that names it
        network = networks.in_force(self.today)
        self.present_nodes = networks.content(network).node_by_id if network else {}

    def refuse(self, row: Row, column: str, text: str, **values: object) -> None:
        self.problems.append(row.problem(column, message(text, **values)))

    def auction(self, row: Row) -> None:
        code, awarded_on = row["auction"].upper(), row["awarded_on"]
        if (parts := past_sheets.term_and_month(code)) is None:
            self.refused.add(code)
            self.refuse(row, "auction", gettext_noop("Write M or A, the year and the month, such as M2403."))
            return
        term, first_month = parts
        if code in self.own:
            self.refuse(
                row, "auction", gettext_noop("%(code)s is an auction of the portal's own."), code=code
            )
        elif code in self.loaded or code in self.history.auctions:
            text = gettext_noop("%(code)s is already loaded. Remove it first to load it again.")
            self.refuse(row, "auction", text, code=code)
        elif first_month > self.today:
            # The portal calls only months that have not begun, so the two kinds can never meet.
            text = gettext_noop("The rights of %(code)s have not begun. Load it on or after %(day)s.")
            self.refuse(row, "auction", text, code=code, day=first_month)
        earliest = add_months(first_month, -EARLIEST_AWARD_MONTHS)
        latest = min(add_months(first_month, 1), self.today)
        if first_month <= self.today and not earliest <= awarded_on <= latest:
            text = gettext_noop("Give a day from %(first)s to %(last)s.")
            self.refuse(row, "awarded_on", text, first=earliest, last=latest)
        self.history.auctions[code] = PastAuction(
            code=code, term=term, first_month=first_month, awarded_on=awarded_on
        )

    def request(self, row: Row) -> None:
        code = past_sheets.request_code(row["auction"], row["request"])
        auction = self.history.auctions.get(row["auction"].upper())
        agent = self.agents.get(row["agent"].upper())
        if auction is None and row["auction"].upper() not in self.refused:
            text = gettext_noop("%(code)s is not in the table of auctions.")
            self.refuse(row, "auction", text, code=row["auction"])
        if agent is None:
            text = gettext_noop("No agent has the code %(code)s. Add it under Agents first.")
            self.refuse(row, "agent", text, code=row["agent"])
        if code in self.history.requests:
            self.refuse(row, "request", gettext_noop("%(code)s is also in an earlier row."), code=code)
        if row["state"] == "accepted" and row["injection_node"] == row["withdrawal_node"]:
            self.refuse(row, "withdrawal_node", gettext_noop("The two nodes must be different."))
        if row["state"] == "accepted" and row["numeral"]:
            self.refuse(row, "numeral", gettext_noop("An accepted request has no numeral of rejection."))
        ends = (
            self.country(row, "injection_node", "from_country"),
            self.country(row, "withdrawal_node", "to_country"),
        )
        if auction is None or agent is None:
            self.refused.add(code)
            return
        request = PastRequest(
            code=code,
            auction=auction,
            agent=agent,
            status=row["state"],
            rejection_numeral=row["numeral"] or "",
            from_country_id=ends[0],
            to_country_id=ends[1],
            **{
                name: row[name]
                for name in ("kind", "injection_node", "withdrawal_node", "mw", "amount_usd", "annulled_on")
            },
        )
        self.history.requests.setdefault(code, request)

    def country(self, row: Row, node: str, column: str) -> str:
        known, stated = self.country_of.get(row[node]), row[column]
        if not (known or stated):
            text = gettext_noop("No network has node %(node)s. Correct it, or give its country.")
            self.refuse(row, node, text, node=row[node])
        elif known and stated and known != stated:
            text = gettext_noop("The network puts node %(node)s in %(country)s.")
            self.refuse(row, column, text, node=row[node], country=known)
        return known or stated

    def award(self, row: Row) -> None:
        code = past_sheets.request_code(row["auction"], row["request"])
        if (request := self.history.requests.get(code)) is None:
            if code not in self.refused:
                self.refuse(
                    row, "request", gettext_noop("%(code)s is not in the table of requests."), code=code
                )
            return
        validity = Auction(term=request.auction.term, first_month=request.auction.first_month).months
        months, held = [row["month"]] if row["month"] else validity, self.history.months[code]
        if request.status != "accepted":
            self.refuse(
                row, "request", gettext_noop("%(code)s was not accepted, so it won nothing."), code=code
            )
        elif months[0] not in validity:
            text = gettext_noop("Give a month from %(first)s to %(last)s.")
            self.refuse(row, "month", text, first=month_key(validity[0]), last=month_key(validity[-1]))
        elif held.keys() & months:
            self.refuse(row, "month", gettext_noop("An earlier row gives this month of %(code)s."), code=code)
        elif row["awarded_mw"] > request.mw:
            self.refuse(
                row, "awarded_mw", gettext_noop("This is more than the %(mw)s MW requested."), mw=request.mw
            )
        elif row["payment_usd"] and not row["awarded_mw"]:
            self.refuse(row, "payment_usd", gettext_noop("Nothing is paid for 0 MW."))
        else:
            for month, payment in share_out(row["payment_usd"], dict.fromkeys(months, 1)).items():
                held[month] = PastRightMonth(
                    right=request,
                    month=month,
                    mw=row["awarded_mw"],
                    loss_mw=row["loss_mw"] or Decimal(0),
                    payment_usd=payment,
                )

    def right(self, row: Row) -> None:
        """What can be checked only once all of a request's awards are known."""
        request = self.history.requests[past_sheets.request_code(row["auction"], row["request"])]
        auction, held = request.auction, self.history.months[request.code]
        won = [month for month, award in held.items() if award.mw]
        if not won:
            held.clear()
            if request.annulled_on:
                self.refuse(
                    row, "annulled_on", gettext_noop("This request won no right that could be annulled.")
                )
            return
        validity = Auction(term=auction.term, first_month=auction.first_month).months
        if missing := [month_key(month) for month in validity if month not in held]:
            text = gettext_noop("Its awards lack %(months)s. Give 0 MW for a month in which it won nothing.")
            self.refuse(row, "request", text, months=", ".join(missing))
        if request.annulled_on and not auction.awarded_on <= request.annulled_on <= self.today:
            text = gettext_noop("Give a day from %(first)s to %(last)s.")
            self.refuse(row, "annulled_on", text, first=auction.awarded_on, last=self.today)
        if max(won) > self.today and not request.annulled_on:
            for column in ("injection_node", "withdrawal_node"):
                if row[column] not in self.present_nodes:
                    text = gettext_noop(
                        "This right is still valid, so node %(node)s must be in the network in force."
                    )
                    self.refuse(row, column, text, node=row[column])
