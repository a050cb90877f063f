"""Each limit at its edge. The figures are those of Anexo A, worked by hand."""

from datetime import date
from decimal import Decimal

import pytest

from deviations.criteria import breaches, shedding
from deviations.models import CriteriaDay

HAIR = Decimal("0.000001")
FIVE_STAGES = [("59.4", 5), ("59.1", 5), ("58.8", 15), ("58.5", 10), ("58.2", 10)]


def found(kind, *records, area="GUA"):
    records = [{"time": "12:00", **record} for record in records]
    return list(breaches.find(CriteriaDay(area_id=area, kind=kind, day=date(2003, 3, 3), records=records)))


def short_of(area, primary, secondary, **more):
    """The reserves that are lacking on a demand of 1,000 MW."""
    record = {"demand_mw": 1000, "primary_mw": primary, "secondary_mw": secondary, **more}
    return {breach.criterion for breach in found("reserve", record, area=area)}


@pytest.mark.parametrize(
    ("condition", "nominal", "edge", "outwards", "worst"),
    [
        ("normal", 230, "218.5", -1, "94.999"),
        ("normal", 230, "241.5", 1, "105.001"),
        ("normal", 138, "131.1", -1, "94.999"),
        ("normal", 138, "144.9", 1, "105.001"),
        ("emergency", 230, "207", -1, "89.999"),
        ("emergency", 230, "253", 1, "110.001"),
    ],
)
def test_voltage(condition, nominal, edge, outwards, worst):
    record = {"condition": condition, "nominal_kv": nominal, "node": "A"}
    assert not found("voltage", {**record, "kv": edge})
    (breach,) = found("voltage", {**record, "kv": Decimal(edge) + outwards * HAIR})
    assert (breach.worst, breach.limit) == (Decimal(worst), round(Decimal(worst)))
    assert breach.is_past_emergency_band == breach.in_emergency == (condition == "emergency")


@pytest.mark.parametrize(
    ("condition", "edge", "outwards"),
    [("normal", "59.7", -1), ("normal", "60.2", 1), ("emergency", "59.4", -1), ("emergency", "60.6", 1)],
)
def test_frequency(condition, edge, outwards):
    assert not found("frequency", {"condition": condition, "hz": edge})
    (breach,) = found("frequency", {"condition": condition, "hz": Decimal(edge) + outwards * HAIR})
    assert (breach.worst, breach.limit) == (Decimal(edge) + outwards * Decimal("0.001"), Decimal(edge))


def test_a_normal_record_is_marked_once_it_leaves_the_emergency_band_too():
    marked = [found("frequency", {"hz": hz})[0].is_past_emergency_band for hz in ("59.4", "59.399")]
    assert marked == [False, True]


def test_the_regional_minimums():
    assert short_of("GUA", 30, 40) == set()
    assert short_of("GUA", 30 - HAIR, 50) == {"primary", "national_primary"}
    assert short_of("GUA", 40, 40 - HAIR) == {"secondary"}
    assert short_of("GUA", 30, 40, spinning_mw=70 - HAIR) == {"spinning"}
    assert short_of("NIC", 25, 25) == {"spinning", "primary", "secondary"}
    assert short_of("NIC", 25, 25, spinning_mw=70) == {"primary", "secondary"}


@pytest.mark.parametrize(
    ("area", "time", "primary", "secondary"),
    [
        *(("GUA", time, 30, 40) for time in ("00:00", "04:59:59", "22:00", "23:59:59")),
        *(("GUA", time, 30, 30) for time in ("05:00", "17:59:59")),
        *(("GUA", time, 30, 20) for time in ("18:00", "21:59:59")),
        ("ELS", "12:00", 30, 40),
        ("NIC", "12:00", 25, 25),
        ("PAN", "12:00", 50, 25),
    ],
)
def test_a_country_with_two_reserves(area, time, primary, secondary):
    at_edge = short_of(area, primary, secondary, time=time)
    assert not {name for name in at_edge if name.startswith("national")}
    assert "national_primary" in short_of(area, primary - HAIR, 500, time=time)
    assert "national_secondary" in short_of(area, 500, secondary - HAIR, time=time)


@pytest.mark.parametrize(
    ("area", "peak", "both"), [("HON", False, 50), ("CRI", True, 100), ("CRI", False, 150)]
)
def test_a_country_with_a_joint_reserve(area, peak, both):
    assert "national_joint" not in short_of(area, 10, both - 10, peak=peak)
    assert "national_joint" in short_of(area, 10, both - 10 - HAIR, peak=peak)


def test_only_the_national_secondary_reserve_is_measured_on_net_demand():
    assert short_of("ELS", 40, 36, net_demand_mw=900) == {"secondary"}
    assert short_of("ELS", 40, 36 - HAIR, net_demand_mw=900) == {"secondary", "national_secondary"}


def test_an_emergency_asks_for_no_reserve():
    assert short_of("CRI", 0, 0, condition="emergency") == set()


def test_a_breach_ends_at_a_sound_record_another_limit_or_a_silence_of_over_an_hour():
    sent = {"01:00": 59.6, "02:00": 59.5, "03:00:01": 59.6, "03:01": 60.3, "03:02": 60, "03:03": 60.4}
    runs = found("frequency", *({"time": time, "hz": str(hz)} for time, hz in sent.items()))
    assert [(f"{run.first_at:%H:%M}", f"{run.last_at:%H:%M}", float(run.worst)) for run in runs] == [
        ("01:00", "02:00", 59.5),
        ("03:00", "03:00", 59.6),
        ("03:01", "03:01", 60.3),
        ("03:03", "03:03", 60.4),
    ]


def test_each_node_has_its_own_run():
    sent = [("01:00", "A", 90), ("01:00", "B", 100), ("01:01", "A", 91), ("01:01", "B", 92)]
    runs = found(
        "voltage", *({"time": at, "node": node, "nominal_kv": 100, "kv": kv} for at, node, kv in sent)
    )
    assert [(run.node, run.record_count) for run in runs] == [("A", 2), ("B", 1)]


def differences(stages, **more):
    records = [
        {"stage": number, "threshold_hz": hz, "demand_percent": percent, **more}
        for number, (hz, percent) in enumerate(stages, start=1)
    ]
    return {stage.number: stage.differences for stage in shedding.compare(records) if stage.differences}


@pytest.mark.parametrize("step", [HAIR, -HAIR])
@pytest.mark.parametrize("index", range(5))
def test_each_stage_must_be_the_same(index, step):
    before, (hz, percent), after = FIVE_STAGES[:index], FIVE_STAGES[index], FIVE_STAGES[index + 1 :]
    assert differences([*before, (Decimal(hz) + step, percent), *after]) == {index + 1: ["threshold"]}
    assert differences([*before, (hz, percent + step), *after]) == {index + 1: ["share"]}


def test_the_number_of_stages_and_the_relay_time():
    assert differences(FIVE_STAGES, relay_seconds="0.150") == {}
    assert differences(FIVE_STAGES, relay_seconds="0.151") == {stage: ["slow"] for stage in range(1, 6)}
    assert differences(FIVE_STAGES[:4]) == {5: ["missing"]}
    assert differences([*FIVE_STAGES, ("58", 5)]) == {6: ["extra"]}
