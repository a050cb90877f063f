import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from deviations.rules_2002 import toll_table
from tables import TableError


def test_a_table_of_annuities_alone_gives_its_tolls():
    rows = "Línea;País;Anualidad VNR Miles $;Capacidad MW;Peaje\n"
    rows += "A;GU;876;100;1\nB;ES;1.314,0;400;0,4\nC;ES;219;200;"
    table = toll_table.of_file(("peajes.csv", rows.encode("cp1252")))
    found = [(str(line.toll), line.reproduces) for line in table["lines"]]
    assert found == [("1.00", True), ("0.38", False), ("0.13", None)]  # 0.375 and 0.125
    assert [(row["area"], str(row["toll"])) for row in table["areas"]] == [("GU", "1.00"), ("ES", "0.50")]
    assert str(table["total"]) == "1.50"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("A,927,0", "row 2, column capacity_mw: 0 is below the minimum"),
        ("A,927000,300", "row 2, column annuity_kusd: 927000 is above the maximum"),
        ("A,927,300\nA,299,300", "row 3, column line: “A” is already in row 2."),
        ("A,927,300\nTOTAL:,927,300", "row 3, column line: A row of sums would count as one more line."),
        ("", "a.csv: The file has no records."),
    ],
)
def test_a_problem_names_its_cause_and_place(rows, expected):
    with pytest.raises(TableError) as refusal:
        toll_table.of_file(("a.csv", f"line,annuity_kusd,capacity_mw\n{rows}".encode()))
    assert expected in str(refusal.value.problems[0])


def test_the_template_sent_back_gives_anexo_f(client, regulator):
    client.force_login(regulator)
    form = client.get(reverse("rules_2002:annuities_template")).getvalue()
    page = client.post(reverse("rules_2002:own_tolls"), {"file": SimpleUploadedFile("a.xlsx", form)})
    assert [line.reproduces for line in page.context["lines"]] == [True] * 10
    assert "2.55" in page.text
