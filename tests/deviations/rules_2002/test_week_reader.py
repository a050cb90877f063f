from datetime import date
from decimal import Decimal

import pytest
import time_machine

from deviations.rules_2002 import week_tables
from deviations.rules_2002.week_reader import read_week
from tables import TableError
from tests.deviations.rules_2002.scenario import DAY, TABLES, week_file

pytestmark = pytest.mark.django_db
TUESDAY = date(2003, 3, 4)


def problems(**changed):
    with pytest.raises(TableError) as refusal:
        read_week(week_file(**changed))
    return [str(problem).removeprefix("week.zip/") for problem in refusal.value.problems]


def test_a_spanish_file_with_semicolons_and_names_reads_the_same():
    offers = (
        "Ofertas de la semana\nFecha;Hora;Oferta;Tipo;Nodo de inyección;Nodo de retiro;MW;Precio (US$/MWh)\n"
    )
    for period in (0, 1):
        offers += (
            f"04/03/2003;{period};venta-gua;Inyección;Guatemala Este;;100,0;50,00\n"
            f"04/03/2003;{period};compra-els;Extracción;;ahuachapan;40;80\n"
            f"04/03/2003;{period};contrato;Contrato;GES;AHU;10;5\n"
        )
    assert read_week(week_file(offers=None, ofertas=offers.encode("cp1252"))) == read_week(week_file())


def test_a_dated_block_prevails_and_the_lowest_limit_holds():
    hours = read_week(
        week_file(
            blocks=f"date,period,block\n,0,low\n,1,low\n{DAY},1,HIGH\n",
            curves=TABLES["curves"]
            + TABLES["curves"].split("\n", 1)[1].replace("low", "high").replace("1.5", "4"),
            limits=f"date,period,link,direction,limit_mw\n,,AHU-15S,N-S,30\n{DAY},1,AHU-15S,N-S,20\n,0,AHU-15S,N-S,70",
        )
    ).hours
    way = "AHU-15S", "north_south"
    found = [(hours[TUESDAY, n].curves[way][0].cvt, hours[TUESDAY, n].limits[way]) for n in (0, 1)]
    assert found == [(Decimal("1.5"), 30), (4, 20)]


@pytest.mark.parametrize(
    ("table", "old", "new", "expected"),
    [
        ("settings", "03-03\n", "03-04\n", "settings.csv, row 2, column value: 04/03/2003 is not a Monday."),
        ("settings", "fee,0.1\n", "", "readings.csv: To conciliate readings, give the operator's fee"),
        ("offers", f"{DAY},1,contrato", "2002-08-31,1,contrato", "31/08/2002 is before 01/09/2002"),
        ("offers", f"{DAY},1,contrato", "2003-03-10,1,contrato", "row 7, column date: 10/03/2003 is not in"),
        ("offers", "1,contrato", "1,venta-gua", "is already in row 5"),
        ("offers", "GES,,100", "FESGU,,100", "“FESGU” is not one of"),
        ("offers", "GES,,100", ",,100", "row 2, column injection_node: This kind of offer needs this node."),
        ("offers", "GES,,100", "GES,AHU,100", "row 2, column withdrawal_node: This kind of offer has no"),
        ("offers", "GES,AHU", "GES,GES", "A service joins two different nodes."),
        ("offers", "100,50,", "100,-50,", "-50 is below the minimum of 0."),
        ("offers", "100,50,", "100,50,HON", "Only a transmission service names a payer."),
        ("blocks", "1,low\n", "", "These periods have no demand block: 1."),
        ("curves", "LIB-RCL,low,south_north,100,1.5\n", "", "Link LIB-RCL needs a curve in each direction"),
        (
            "curves",
            "cvt\n",
            "cvt\nGES-FESGU,lwo,N-S,10,1\n",
            "row 2, column block: No period is in block lwo.",
        ),
        ("curves", "cvt\n", "cvt\nAHU-15S,low,N-S,10,2\n", "row 3, column cvt: The CVT is below that of"),
        ("readings", f"{DAY},1,PRO-FPACR,0\n", "", "Line PRO-FPACR has no reading in 1 of the periods."),
        ("readings", "-50.884", "50.884", "row 3, column metered_mwh: The other end of the interconnector"),
        ("substitution_prices", f"{DAY},1,HON,130\n", "", "Its neighbour HON has no substitution price"),
        ("severe_faults", "1,ELS", "2,ELS", "This period has no readings."),
    ],
)
def test_a_problem_names_its_cause_and_place(table, old, new, expected):
    assert any(expected in problem for problem in problems(**{table: TABLES[table].replace(old, new)}))


def test_all_problems_come_at_once_and_a_refused_row_is_not_also_called_missing():
    found = problems(
        offers=TABLES["offers"].replace(",10,5,", ",ten,5,", 1),
        readings=TABLES["readings"].replace(",52", ",n/a", 1),
        blocks="period,block\n0,low\n",
        link_faults=f"date,period,link,available_mwh\n{DAY},0,GES-PRO,5\n",
    )
    files = [problem.split(".")[0] for problem in found]
    assert files == ["blocks", "link_faults", "offers", "readings"]


def test_dates_with_the_month_first_are_one_problem():
    assert problems(offers=TABLES["offers"].replace(DAY, "03/04/2003")) == [
        "offers.csv, row 2, column date: 03/04/2003 is not in the week that starts on 03/03/2003."
    ]


def test_a_day_is_read_only_once_it_has_come():
    with time_machine.travel("2003-03-03T23:00:00-06:00"):
        assert "offers.csv, row 2, column date: This moment has not come yet." in problems()
    with time_machine.travel("2003-03-04T02:30:00-06:00"):
        assert len(read_week(week_file()).hours) == 2


def test_with_no_monday_the_week_is_that_of_the_first_offer():
    assert read_week(week_file(settings="setting,value\nweek_starts,\nfee,0.1")) == read_week(week_file())
    later = TABLES["offers"].replace(f"{DAY},1,contrato", "2003-03-10,1,contrato")
    assert problems(settings="setting,value\nfee,0.1", offers=later) == [
        "offers.csv, row 7, column date: 10/03/2003 is not in the week that starts on 03/03/2003."
    ]


def test_a_curve_with_no_block_holds_wherever_the_block_has_none():
    anytime = TABLES["curves"].replace("low", "")
    assert read_week(week_file(curves=anytime, blocks=None)) == read_week(week_file())
    week = read_week(week_file(curves=anytime + "AHU-15S,high,N-S,9,4", blocks="period,block\n0,low\n1,high"))
    assert [hour.curves["AHU-15S", "north_south"][0].cvt for hour in week.hours.values()] == [1.5, 4]
    assert problems(curves=anytime.replace("LIB-RCL,,south_north,100,1.5\n", ""), blocks=None) == [
        "curves.csv: Link LIB-RCL needs a curve in each direction."
    ]


def test_a_table_that_another_needs_is_asked_for():
    assert problems(curves=None) == ["readings.csv: To conciliate readings, give the CVT in curves (curvas)."]
    assert problems(blocks=None) == [
        "curves.csv, row 2, column block: No period is in block low. List its periods in blocks (bloques)."
    ]


def test_the_blank_template_is_recognised_and_asks_for_what_it_lacks():
    with pytest.raises(TableError) as refusal:
        read_week(("week.xlsx", week_tables.workbook()))
    causes = {str(problem.message) for problem in refusal.value.problems}
    assert causes == {"There are no offers to dispatch."}
