from dataclasses import replace
from decimal import Decimal

import pytest

from solver.case import AreaLimit, Bid, Line, Settings
from solver.case_schema import AREA_LIMITS, CASE_TABLES, NETWORK_TABLES
from solver.case_tables import case_rows, read_case, read_into, write_case
from tables import TableError, template
from tests.market.grids import read_network
from tests.solver.random_cases import random_case

SPANISH = {
    "Subasta.csv": "Parámetro;Valor\nPrimer mes;ene-27\nNodo de referencia;1101.0\nTope a la oferta;No\n"
    "Porcentaje máximo de pérdidas;2,5 %\nRegla de precios;Nodal",
    "Áreas.csv": "Área\nGUA\nELS",
    "Nodos.csv": "Nodo;Área\n1101;GUA\n0101;ELS",
    "Líneas.csv": "Línea;Nodo origen;Nodo destino;R (p.u.);X (p.u.);Límite (MW)\nL1;1101;0101;0,01;0,1;",
    "Ofertas.csv": "Oferta;Agente;Tipo;Nodo de inyección;Nodo de retiro;MW;Monto (US$)\n"
    "B1;1CDEMO;Firme;1101;0101;38,600;US$ 1.234,50",
    "Límites de área.csv": "Área;Tipo;Sentido;Límite MW;Mes\nGUA;Exportación;Norte-Sur;300;01/02/2027",
}


def uploads(**changes):
    files = SPANISH | {f"{name}.csv": text for name, text in changes.items()}
    return [(name, text.encode("cp1252")) for name, text in files.items() if text is not None]


def refused(**changes):
    with pytest.raises(TableError) as error:
        read_case(uploads(**changes))
    return [(problem.file, problem.row, problem.column) for problem in error.value.problems]


def test_a_case_in_spanish():
    case = read_case(uploads())
    assert case.settings == Settings(
        "2027-01", "1101", pricing="nodal", cap_at_offer=False, max_loss_percent=2.5
    )
    assert case.areas == ("GUA", "ELS")
    assert case.lines == (Line("L1", "1101", "0101", 0.01, 0.1, None),)
    assert case.bids == (Bid("B1", "1CDEMO", "DF", "1101", "0101", Decimal("38.6"), Decimal("1234.5")),)
    assert case.area_limits == (AreaLimit("GUA", "export", "north_south", 300.0, "2027-02"),)


@pytest.mark.parametrize("seed", range(10))
def test_a_written_case_reads_back_exactly(seed):
    case = random_case(seed)
    assert read_case(list(write_case(case).items())).sha256() == case.sha256()


@pytest.mark.parametrize("language", ["en", "es"])
def test_a_filled_template_reads_back(language):
    case = read_case(uploads())
    assert read_case(("case.xlsx", template(CASE_TABLES, language, rows=case_rows(case)))) == case


def test_bad_cells_and_cross_checks_come_together_and_once_each():
    bids = (
        "bid,agent,kind,injection_node,withdrawal_node,mw,amount_usd\n"
        "B1,A,DF,1101,101,ten,5\nB1,A,DX,1101,1101,-1,5\n,A,DF,,,1,5\n"
    )
    assert sorted(
        refused(Ofertas=bids, Subasta="setting,value\nfirst_month,soon\nreference_node,9\nmonths,0")
    ) == [
        ("Ofertas.csv", 2, "mw"),
        ("Ofertas.csv", 2, "withdrawal_node"),
        ("Ofertas.csv", 3, "bid"),
        ("Ofertas.csv", 3, "kind"),
        ("Ofertas.csv", 3, "mw"),
        ("Ofertas.csv", 3, "withdrawal_node"),
        ("Ofertas.csv", 4, "bid"),
        ("Ofertas.csv", 4, "injection_node"),
        ("Ofertas.csv", 4, "withdrawal_node"),
        ("Subasta.csv", 2, "value"),
        ("Subasta.csv", 3, "value"),
        ("Subasta.csv", 4, "value"),
    ]


def test_a_table_that_cannot_be_read_does_not_make_its_names_unknown():
    assert refused(Nodos=None) == [(None, None, None)]
    assert refused(Nodos="Código;Área\n1101;GUA") == [("Nodos.csv", 1, "node")]


def test_settings_missing_or_unknown():
    assert refused(Subasta="setting,value\nfirst_month,2027-01\nmnths,12") == [
        ("Subasta.csv", None, None),
        ("Subasta.csv", 3, "setting"),
    ]


def test_a_network_alone():
    case = read_case(uploads()).canonical()
    network = read_network(list(write_case(case, NETWORK_TABLES).items()))
    assert (network.areas, network.nodes, network.lines) == (case.areas, case.nodes, case.lines)


def test_one_table_is_checked_against_a_case():
    case = read_case(uploads())
    text = b"area,kind,direction,limit_mw\n%s,import,total,\n"
    limits = (AreaLimit("ELS", "import", "total", None),)
    assert read_into(case, ("any.csv", text % b"ELS"), [AREA_LIMITS]) == replace(case, area_limits=limits)
    with pytest.raises(TableError, match=r"any\.csv, row 2, column area: Area HON is not"):
        read_into(case, ("any.csv", text % b"HON"), [AREA_LIMITS])
