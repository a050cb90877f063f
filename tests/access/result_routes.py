"""A published run with simulations of it, and a run that is not published."""

from datetime import date
from decimal import Decimal

from auctions import tightenings, what_ifs
from auctions.limits import LimitChange
from market import jobs
from tests.access.table import AGENTS, EVERYONE, NOBODY, OVERSIGHT, OWNER, STAFF, Route, World, api, post

PUBLISHED, UNPUBLISHED = ("M2702", 1), ("M2703", 1)
PAGES = ("run_network", "run_directions", "run_proof", "run_ac", "run_workbook")


def populate(market):
    published, unpublished = (market.call(date(2027, month, 1)) for month in (2, 3))
    market.file(published)
    market.file(unpublished, 60, "123456.75")
    run = market.publish(published)
    trial = what_ifs.try_bid(
        actor=market.trader,
        run=run,
        kind="DF",
        injection_node="1",
        withdrawal_node="3",
        mw=Decimal(10),
        amount_usd=Decimal("54321.98"),
    )
    change = LimitChange("export", "GUA", "north_south", 43.217)
    rerun = what_ifs.rerun(actor=market.regulator, run=run, changes=[change])
    for what_if in (trial, rerun):
        jobs.run(what_if.job_id)
    market.list(unpublished)
    market.clear(unpublished)
    tightening = tightenings.tighten(
        actor=market.analyst,
        auction=unpublished,
        change=LimitChange("line", "3-4-1", "forward", 9),
        reason="margen-reservado",
    )
    return World(
        ids={"trial": trial.pk, "rerun": rerun.pk, "tightening": tightening.pk},
        secrets={
            "54321.98": OWNER,
            "43.217": {"regulator"},
            "123456.75": OVERSIGHT,
            "margen-reservado": OVERSIGHT,
        },
    )


ROUTES = [
    *(Route(f"auctions:{name}", EVERYONE, PUBLISHED) for name in PAGES),
    *(Route(f"auctions:{name}", OVERSIGHT, UNPUBLISHED) for name in (*PAGES, "what_ifs")),
    Route("auctions:run_bid", EVERYONE, (*PUBLISHED, "M2702-0001")),
    Route("auctions:run_bid", OVERSIGHT, (*UNPUBLISHED, "M2703-0001")),
    Route("auctions:runs", EVERYONE, ("M2703",)),
    Route("auctions:what_ifs", AGENTS | OVERSIGHT, PUBLISHED),
    Route("auctions:what_if", OWNER, ("@trial",)),
    Route("auctions:what_if", {"regulator"}, ("@rerun",)),
    Route("auctions:cut_awards", STAFF, UNPUBLISHED),
    Route("auctions:tighten", STAFF, ("M2703",)),
    post("auctions:lift_tightening", STAFF, ("M2703", "@tightening")),
    *api(EVERYONE, "run awards run_months run_directions run_proof run_workbook run_bundle", PUBLISHED),
    *api(OVERSIGHT, "run awards run_months run_directions run_proof run_workbook run_bundle", UNPUBLISHED),
    *api(EVERYONE, "run_prices run_flows run_ac_verification", (*PUBLISHED, "2027-02")),
    *api(OVERSIGHT, "run_prices run_flows run_ac_verification", (*UNPUBLISHED, "2027-03")),
    *api(EVERYONE, "award", (*PUBLISHED, "M2702-0001")),
    *api(OVERSIGHT, "award", (*UNPUBLISHED, "M2703-0001")),
    *api(NOBODY, "request_result", ("M2703-0001",)),
    *api(EVERYONE, "runs", ("M2703",)),
    *api(OVERSIGHT, "tightenings", ("M2703",)),
    *api(AGENTS | OVERSIGHT, "simulations"),
    *api(OWNER, "simulation simulation_result", ("@trial",)),
    *api({"regulator"}, "simulation simulation_result", ("@rerun",)),
    *api(AGENTS, "try_bid", PUBLISHED, "POST"),
    *api(NOBODY, "try_bid", UNPUBLISHED, "POST"),
    *api(OVERSIGHT, "rerun", PUBLISHED, "POST"),
]
