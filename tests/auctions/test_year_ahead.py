from datetime import date

from django.urls import reverse

from auctions.year_ahead import planned_auctions
from market import holidays


def test_it_lists_a_year_of_auctions_not_yet_called_and_follows_the_holidays(market, auction, client):
    holidays.add_holiday(actor=market.analyst, day=date(2027, 6, 2), name="Asueto")
    planned = {one.code: one for one in planned_auctions()}
    assert list(planned) == [
        *("M2703", "M2704", "M2705", "M2706", "A2707", "M2707", "M2708"),
        *("M2709", "M2710", "M2711", "M2712", "A2801", "M2801"),
    ]
    # Business days of May: 3, 4, 5. Of June: 1, 3, 4, 7, 8, 9, 10.
    annual = planned["A2707"]
    assert (annual.call_due, annual.closes_on, annual.results_due, annual.award_due) == (
        date(2027, 5, 5),
        *(date(2027, 6, day) for day in (3, 8, 10)),
    )
    assert "A2707" in client.get(reverse("calendar")).text
    assert client.get(reverse("api:planned_auctions")).json()["results"][4]["closes_on"] == "2027-06-03"
