"""Small auctions worked by hand."""

from decimal import Decimal

import cvxpy
import pytest

from solver import ClearingError, InvalidCaseError, clear, clear_month, clearing, whole
from solver.case import AreaLimit, Contingency, Group, GroupLine, Outage, Sale
from solver.result import Constraint
from tests.solver.auctions import auction, awarded, bid, cleared, line, paid, right, warned

TRIANGLE = [line("AB", 100), line("AC", 100), line("CB", 100)]
LOSSES = {"max_loss_percent": 10}


class TestAllocation:
    def test_the_marginal_bid_sets_the_price(self):
        month = cleared([line("AB", 100)], [bid("high", "AB", 70, 3500), bid("low", "AB", 60, 1200)])
        assert awarded(month) == {"high": 70, "low": 30}
        assert paid(month) == {"high": 1400, "low": 600}
        assert (month.objective_usd, month.ivdt_usd, month.method) == (4100, 2000, "reduced")

    @pytest.mark.parametrize(("kind", "mw"), [("DF", 100), ("DFPP", 130)])
    def test_counterflow_makes_room_only_for_financial_rights(self, kind, mw):
        month = cleared(
            [line("AB", 100)], [bid("out", "AB", 200, 2000, kind), bid("back", "BA", 30, 30, kind)]
        )
        assert awarded(month) == {"out": mw, "back": 30}

    def test_each_direction_has_its_own_limit(self):
        month = cleared([line("BA", 40, reverse=70)], [bid("out", "AB", 99, 99), bid("back", "BA", 99, 99)])
        assert awarded(month) == {"out": 70, "back": 40}

    def test_a_contingency_halves_two_parallel_lines(self):
        lines, bids = [line("AB", 100), line("AB2", 100)], [bid("B", "AB", 250, 250)]
        assert awarded(cleared(lines, bids)) == {"B": 200}
        month = cleared(lines, bids, contingencies=[Contingency("C", "AB2")])
        assert awarded(month) == {"B": 100}
        assert Constraint("4", "line", "AB", "forward", "C") in [row.constraint for row in month.binding]

    def test_months_have_their_own_outages_limits_and_part_of_the_amount(self):
        case = auction(
            TRIANGLE,
            [bid("B", "AB", 200, 6000)],
            settings={"months": 3},
            outages=[Outage("AC", "2027-02")],
            groups=[Group("G", 30, "2027-03"), Group("G", 500)],
            group_lines=[GroupLine("G", "AC", 1)],
        )
        seen = []
        result = clear(case, on_month=seen.append)
        assert [awarded(month)["B"] for month in result.months] == [150, 100, 90]
        assert result.ivdt_usd == 10 * (150 + 100 + 90)
        assert seen == list(result.months) == [clear_month(case, month) for month in case.months]

    @pytest.mark.parametrize(
        ("limit", "south", "north"),
        [
            (AreaLimit("GUA", "export", "north_south", 20), 20, 60),
            (AreaLimit("GUA", "import", "total", 20), 60, 20),
            (AreaLimit("GUA", "export", "south_north", 20), 60, 60),
            (AreaLimit("HON", "wheeling", "south_north", 10), 60, 30),
            (AreaLimit("HON", "wheeling", "total", 25), 60, 15),
            (AreaLimit("ELS", "wheeling", "total", 0), 60, 60),
        ],
    )
    def test_area_limits(self, limit, south, north):
        bids = [bid("south", "AB", 60, 600), bid("north", "BA", 60, 60), bid("financial", "AB", 9, 1, "DFPP")]
        month = cleared(TRIANGLE, bids, area_limits=[limit])
        assert awarded(month) == {"south": south, "north": north, "financial": 9}

    def test_tied_bids_share_by_requested_mw(self):
        month = cleared([line("AB", 50)], [bid("big", "AB", 80, 800), bid("small", "AB", 20, 200)])
        assert awarded(month) == {"big": 40, "small": 10}
        assert [award.explanation.tied_bids for award in month.awards] == [1, 1]

    @pytest.mark.parametrize("usd", [900, 900_000_000, 900_000_000_000])
    @pytest.mark.parametrize("loss_percent", [0, 10])
    def test_zero_bids_share_spare_capacity_beside_any_amount(self, usd, loss_percent):
        lines = [line("AB", 100, r=0.01), line("BC", 30)]
        bids = [bid("rich", "AB", 150, usd), bid("zero", "BC", 40, 0), bid("zero too", "BC", 20, 0)]
        month = cleared(lines, bids, settings={"max_loss_percent": loss_percent})
        assert awarded(month) == {"rich": 100, "zero": 20, "zero too": 10}
        assert paid(month)["zero"] == 0

    @pytest.mark.parametrize("lines", [[], TRIANGLE, [line("AB", 100, r=0.01)]])
    def test_an_auction_with_no_bids(self, lines):
        month = cleared(lines, settings=LOSSES)
        assert (month.awards, month.warnings, month.objective_usd, month.ivdt_usd) == ((), (), 0, 0)
        assert len(month.node_prices) == 4


class TestNetworks:
    def test_a_line_of_zero_reactance_takes_the_flow(self):
        month = cleared([line("AB", 80, x=0), line("AB2", 1)], [bid("B", "AB", 200, 200)])
        assert awarded(month) == {"B": 80}

    def test_a_negative_reactance_keeps_its_sign(self):
        lines = [line("AB", x=0.3), line("AC", 60, x=0.2), line("CB", x=-0.1)]
        month = cleared(lines, [bid("B", "AB", 200, 200)])
        assert {flow.line: flow.flow_mw for flow in month.flows} == {"AB": 20, "AC": 60, "CB": 60}

    @pytest.mark.parametrize(
        "lines", [[line("AB"), line("AB2", x=-0.1)], [line("AC"), line("CB", x=0.2), line("AB2", x=-0.3)]]
    )
    def test_reactances_that_cancel_are_named(self, lines):
        with pytest.raises(ClearingError, match=r"2027-01 .* Check these lines: AB2\."):
            cleared(lines)

    @pytest.mark.parametrize(
        ("split", "reason"),
        [
            ({"outages": [Outage("BC")]}, "No line in service joins its two nodes"),
            ({"contingencies": [Contingency("K", "BC")]}, "Contingency K leaves its two nodes"),
        ],
    )
    def test_a_bid_across_a_split_gets_nothing_and_the_rest_clears(self, split, reason):
        bids = [bid("across", "AD", 10, 9000), bid("north", "AB", 99, 99), bid("south", "CD", 99, 99)]
        month = cleared([line("AB", 50), line("BC", 50), line("CD", 40)], bids, **split)
        assert awarded(month) == {"across": 0, "north": 50, "south": 40}
        explanation = month.awards[0].explanation
        assert (explanation.outcome, explanation.price_to_beat_usd_per_mw) == ("split", None)
        assert reason in str(explanation.split)
        assert reason in warned(month)["bid_across_split"]

    def test_a_right_across_a_split_uses_nothing_and_cannot_be_sold(self):
        month = cleared(
            [line("AB", 50)],
            [bid("B", "AB", 99, 99)],
            rights=[right("R", "BD", 30)],
            sales=[Sale("S", "R", Decimal(30), Decimal(0))],
        )
        assert (awarded(month), month.sales[0].mw) == ({"B": 50}, 0)
        assert list(warned(month)) == ["right_across_split"]

    def test_each_island_covers_its_own_losses(self):
        # 20 MW at r = 0.05 lose about 0.2 MW. The zero bid's cheap losses cannot reach the other island.
        lines = [line("AB", r=0.05), line("CD", r=0.05)]
        month = cleared(lines, [bid("north", "AB", 20, 0), bid("south", "CD", 20, 2000)], settings=LOSSES)
        assert [award.loss_mw for award in month.awards] == [Decimal("0.202")] * 2
        assert month.proof.loss_duals["C"] == pytest.approx(100)


class TestExistingRights:
    def test_rights_beyond_every_limit_are_not_cut(self):
        month = cleared(
            [line("AB", 100)],
            [bid("with", "AB", 10, 900), bid("against", "BA", 10, 10)],
            rights=[right("R", "AB", 120)],
            area_limits=[AreaLimit("GUA", "export", "total", 110)],
        )
        assert awarded(month) == {"with": 0, "against": 10}
        warnings = warned(month)
        assert "use 120.000 MW of a limit of 100.000 MW" in warnings["firm_capacity_exceeded"]
        assert "use 120.000 MW of a limit of 110.000 MW" in warnings["area_limit_exceeded"]
        assert "raised to 120.000 MW" in warnings["limit_raised"]

    def test_a_row_with_a_month_overrides_one_without(self):
        rights = [right("R", "AB", 10, month="2027-02"), right("R", "AB", 70)]
        case = auction([line("AB", 100)], [bid("B", "AB", 99, 99)], rights=rights, settings={"months": 2})
        assert [awarded(month)["B"] for month in clear(case).months] == [30, 90]

    def test_the_reference_node_carries_a_shortfall(self):
        # F = 40 + ℓ/2 and ℓ = 0.8 + 0.0425 (F − 40), so ℓ = 0.817.
        month = cleared([line("AB", r=0.05)], rights=[right("R", "AB", 40, loss_mw=0.5)], settings=LOSSES)
        assert month.losses_mw == Decimal("0.817")
        assert "0.317 MW more losses than they inject. Reference node A" in warned(month)["loss_shortfall"]

    def test_a_surplus_is_booked_as_excess_losses(self):
        # F = 40 + 4/2 causes 0.8 + 0.0425 × 2 = 0.885 MW, of 4 MW injected.
        month = cleared([line("AB", 41, r=0.05)], rights=[right("R", "AB", 40, loss_mw=4)], settings=LOSSES)
        assert (month.losses_mw, month.excess_losses_mw) == (4, Decimal("3.115"))
        assert "3.115 MW" in warned(month)["excess_losses"]
        assert "raised to 42.000 MW" in warned(month)["limit_raised"]

    def test_rights_that_the_network_cannot_carry_are_an_error(self):
        with pytest.raises(ClearingError, match="cannot carry the existing rights"):
            cleared([line("AB", r=0.5)], rights=[right("R", "AB", 900)], settings=LOSSES)

    @pytest.mark.parametrize("kind", ["DF", "DFPP"])
    def test_a_seller_receives_the_marginal_buyers_price(self, kind):
        month = cleared(
            [line("AB", 100)],
            [bid("B", "AB", 90, 1800, kind)],
            rights=[right("R", "AB", 80, kind=kind)],
            sales=[Sale("S", "R", Decimal(30), Decimal(150))],
        )
        assert (awarded(month), month.sales[0].mw, month.sales[0].receipt_usd) == ({"B": 50}, 30, 600)
        assert month.ivdt_usd == 1000 - 600


class TestPrices:
    @pytest.mark.parametrize("cap", [True, False])
    def test_scarce_losses_are_billed_up_to_the_offer(self, cap):
        # Both bids inject all their losses, 4.2% of P MW, so F = 1.021 P and 0.042 P = 3.2 + 0.0825 (F − 80).
        # One more MW loses m. The marginal bid breaks even: 50 + 0.042 (λ − 50) = m λ, and pays m λ − 2.1.
        mw = 3.4 / (0.0825 * 1.021 - 0.042) - 62
        m = 0.0825 / (1 - 0.0825 / 2)
        formula = round(mw * (m * 50 * 0.958 / (m - 0.042) - 2.1), 2)
        bids = [bid("B1", "AB", 62, 6200), bid("B2", "AB", 60, 3000)]
        month = cleared([line("AB", r=0.05)], bids, settings={"max_loss_percent": 4.2, "cap_at_offer": cap})
        assert (awarded(month)["B2"], paid(month)["B2"]) == (18.506, round(50 * mw, 2) if cap else formula)
        assert (f"The formula gives US$ {formula:,}" in warned(month).get("payment_capped", "")) == cap

    def test_nodal_prices_follow_the_transfer_factors(self):
        month = cleared(TRIANGLE, [bid("B", "AB", 200, 2000, "DFPP")])
        (row,) = month.binding
        assert (str(row.constraint.label), row.use_mw) == ("Net flow (8): line AB, forward", 100)
        assert (row.shadow_price_usd_per_mw, row.price_is_unique) == (15, True)
        assert [price.pon_usd_per_mw for price in month.node_prices] == [0, -10, -5, 0]

    def test_a_full_line_is_priced_at_its_last_mw_even_at_the_end_of_a_segment(self):
        def month(limit):
            return cleared([line("AB", limit, r=0.02)], [bid("B", "AB", 200, 2e7, "DFPP")], settings=LOSSES)

        last_mw = month(90).objective_usd - month(89).objective_usd
        assert month(90).binding[0].shadow_price_usd_per_mw == pytest.approx(float(last_mw), abs=0.02)

    def test_a_loser_learns_what_it_had_to_beat(self):
        month = cleared(
            TRIANGLE, [bid("loser", "AC", 10, 40, "DFPP"), bid("winner", "AB", 200, 2000, "DFPP")]
        )
        why = month.awards[0].explanation
        assert (why.outcome, why.offered_usd_per_mw) == ("none", 4)
        assert why.price_to_beat_usd_per_mw == pytest.approx(5)
        (part,) = why.parts
        assert month.binding[part.binding].constraint.element == "AB"
        assert (part.use_per_mw, part.usd_per_mw) == pytest.approx((1 / 3, 5))

    @pytest.mark.parametrize(("mw", "unique"), [(99, True), (100, False), (101, True)])
    def test_a_bid_that_exactly_fills_a_limit_has_no_unique_price(self, mw, unique):
        month = cleared([line("AB", 100)], [bid("high", "AB", mw, 50 * mw), bid("low", "AB", 60, 1200)])
        assert [award.explanation.price_is_unique for award in month.awards] == [unique, unique]


class TestRounding:
    def test_awards_round_down(self):
        month = cleared([line("AB", 100)], [bid(name, "AB", 70, 70) for name in "abcdef"])
        assert set(awarded(month).values()) == {16.666}

    def test_a_rounded_counterflow_overloads_no_line(self):
        # The area limit leaves 10.0009 MW of counterflow, so the other bid wins exactly 110.0004 MW.
        bids = [bid("back", "BA", 50, 50), bid("out", "AB", 200, 2000, "DFPP")]
        month = cleared(
            [line("AB", 99.9995)], bids, area_limits=[AreaLimit("ELS", "export", "total", 10.0009)]
        )
        assert awarded(month) == {"back": 10, "out": 109.999}
        assert month.proof.bids["out"].trim_mw == Decimal("0.001")


class TestFailures:
    CASE = auction([line("AB", 100, r=0.01)], [bid("B", "AB", 200, 2000)], settings=LOSSES)

    def test_the_whole_lp_takes_over_from_the_reduced_form(self, monkeypatch):
        monkeypatch.setattr("solver.reduced.MAX_ROUNDS", 1)
        (month,) = clear(self.CASE).months
        assert month.method == "whole"
        assert month.flows[0].flow_mw == 100

    def test_an_unproven_solution_is_never_returned(self, monkeypatch):
        def timid(program):
            x, duals = solve(program)
            return 0 * x, duals

        solve = whole.maximise
        monkeypatch.setattr(clearing, "solve_reduced", lambda model: None)
        monkeypatch.setattr(whole, "maximise", timid)
        with pytest.raises(ClearingError, match="not proven"):
            clear(self.CASE)

    def test_a_failure_of_highs_is_named(self, monkeypatch):
        def fail(*args, **kwargs):
            raise cvxpy.SolverError

        monkeypatch.setattr(cvxpy.Problem, "solve", fail)
        with pytest.raises(ClearingError, match=r"2027-01 could not be cleared\. HiGHS did not solve"):
            clear(self.CASE)

    def test_a_case_with_problems_is_refused(self):
        with pytest.raises(InvalidCaseError, match="bids, withdrawal_node: Node Z is not"):
            cleared(TRIANGLE, [bid("B", "AZ", 1, 1)])

    def test_a_month_outside_the_auction_is_refused(self):
        with pytest.raises(ClearingError, match="2027-02 is not a month"):
            clear_month(self.CASE, "2027-02")
