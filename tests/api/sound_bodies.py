"""A well-formed body for each POST, in the world of its row in tests/access/."""

from tests.api.callers import offer
from tests.deviations.rules_2002.scenario import week_file
from tests.deviations.scenario import DAY, SECTIONS, report_tables

SCAN = b"%PDF-1.4 invented"
INSTRUMENT = {"kind": "cash", "issuer": "Banco", "reference": "D-99", "value_usd": "90000.50", "proof": SCAN}
ACCOUNT = dict.fromkeys(("before", "events", "after", "restoration", "unserved", "measures"), "Nada.")


def sound_bodies():
    return {
        "mark_messages": {"ids": [1], "is_read": True},
        "set_language": {"language": "en"},
        "verify_records": {"checkpoint": f"audit:0:{64 * '0'}/ledger:0:{64 * '0'}"},
        "file_request": offer(),
        "file_requests": {"requests": [offer(), offer(mw="5")]},
        "upload_requests": {
            "file": b"reference,guarantee,kind,injection_node,withdrawal_node,mw,amount_usd\n"
            b"a,,DFPP,1,2,10,0\n"
        },
        "replace_request": offer(),
        "quote": {"injection_node": "1", "withdrawal_node": "3", "mw": "10"},
        "lodge_guarantee": INSTRUMENT,
        "replace_guarantee": INSTRUMENT,
        "lodge_performance_guarantee": INSTRUMENT,
        "register_firm_energy_certificate": {
            "side": "sell",
            "holder": "1CUNO",
            "reference": "C-99",
            "issued_on": "2026-11-02",
            "issued_in": "Ciudad",
            "first_day": "2027-01-01",
            "last_day": "2027-12-31",
            "max_mwh": "50",
            "injection_node": "1",
            "withdrawal_node": "3",
            "scan": SCAN,
        },
        "review_firm_energy_certificate": {"is_confirmed": False, "note": "No lo emitimos."},
        "file_challenge": {"ground": "request_data", "request": "M2703-0001", "statement": "Hay un error."},
        "try_bid": offer(),
        "rerun": {
            "changes": [{"kind": "export", "element": "GUA", "direction": "north_south", "limit_mw": "50"}]
        },
        "register_firm_contract": {
            "right": "M2702-0001",
            "code": "CF2",
            "first_day": "2027-02-20",
            "last_day": "2027-02-28",
        },
        "end_firm_contract": {"from_day": "2027-02-20"},
        "file_maintenance": {
            "area": "GUA",
            "line": "1-3-1",
            "place": "Moyuta",
            "disconnects": True,
            "is_programmed": True,
            "starts_at": "2027-03-03T06:00:00",
            "ends_at": "2027-03-04T12:00:00Z",
            "restoration_hours": "2.5",
            "description": "Cambio de aisladores",
            "applicant": "Jefatura",
            "company": "Transmisora",
        },
        "cancel_maintenance": {"reason": "Lluvia"},
        "upload_figures": {
            "kind": "readings",
            "reason": "Corrección",
            "file": f"date,period,line,area,main_mwh\n{DAY},8,1-3-1,GUA,35".encode(),
        },
        "correct_figures": {"day": str(DAY), "period": 9, "main_mwh": "36.5", "reason": "Corrección"},
        "file_disturbance_notice": {
            **ACCOUNT,
            "area": "GUA",
            "title": "Apertura",
            "occurred_at": f"{DAY}T09:00:00-06:00",
            "attachments": [SCAN],
        },
        "upload_operating_records": {
            "kind": "frequency",
            "file": b"date,time,area,hz\n2003-03-04,10:00,GUA,59.6",
        },
        "calculate_tolls_2002": {"file": b"line,annuity_kusd,capacity_mw\nA-B,927,300"},
        "load_week_2002": {"file": week_file()[1]},
        "file_final_report": {**SECTIONS, "file": report_tables()[1]},
    }
