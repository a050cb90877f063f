"""Two hours worked by hand. In each, Guatemala sells 40 MWh to El Salvador and carries a contract of 10.

Guatemala's offer is marginal, so GES is at 50, the border at 50.35 and AHU at 50.46. The border's reading is
52 − 1.116 × 97 / 111.6 = 51.03. In period 1 El Salvador has a severe fault.
"""

from io import BytesIO
from zipfile import ZipFile, ZipInfo

from deviations.rules_2002 import weeks
from market import jobs
from solver.rules_2002.tolls import LINES

DAY = "2003-03-04"
METERED = {"GES-FESGU": "52", "AHU-FESGU": "-50.884"}
TABLES = {
    "settings": "setting,value\nweek_starts,2003-03-03\nfee,0.1\n",
    "blocks": "period,block\n0,low\n1,low\n",
    "curves": "link,block,direction,up_to_mw,cvt\n"
    + "".join(
        f"{link},low,{direction},100,1.5\n"
        for link in ("AHU-15S", "LNI-MSY", "LIB-RCL")
        for direction in ("north_south", "south_north")
    ),
    "offers": "date,period,offer,kind,injection_node,withdrawal_node,mw,price,payer\n"
    + "".join(
        f"{DAY},{period},venta-gua,injection,GES,,100,50,\n"
        f"{DAY},{period},compra-els,withdrawal,,AHU,40,80,\n"
        f"{DAY},{period},contrato,service,GES,AHU,10,5,\n"
        for period in (0, 1)
    ),
    "readings": "date,period,line,metered_mwh\n"
    + "".join(f"{DAY},{period},{line},{METERED.get(line, 0)}\n" for period in (0, 1) for line in LINES),
    "severe_faults": f"date,period,area\n{DAY},1,ELS\n",
    "substitution_prices": f"date,period,area,price\n{DAY},1,GUA,120\n{DAY},1,HON,130\n",
}


def week_file(**changed):
    """A ZIP of the tables. One that is changed to None is left out."""
    content = BytesIO()
    with ZipFile(content, "w") as archive:
        for name, text in (TABLES | changed).items():
            if text is not None:
                archive.writestr(ZipInfo(f"{name}.csv"), text)
    return "week.zip", content.getvalue()


def calculated(actor, **changed):
    week = weeks.load(actor=actor, file=week_file(**changed))
    jobs.run(week.job_id)
    return weeks.weeks_for(actor).get(pk=week.pk)
