from datetime import date, timedelta
from io import BytesIO

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied

from market import agent_files, agents, clock
from market.errors import RuleError
from market.models import Agent, Area, AuditEvent
from market.wording import translated
from tables import TableError
from tests.market.pages import downloaded, query_count, upload, url
from tests.people import make_agent


def save(actor, code, **fields):
    return agents.save_agent(actor=actor, code=code, **{"name": "Norte", "kind": "generator", **fields})


def test_the_code_is_tidied_and_gives_the_country(analyst):
    agent = save(analyst, " 5gice_n-1 ")
    assert (agent.code, agent.area_id, agent.is_authorised) == ("5GICE_N-1", "CRI", True)
    assert AuditEvent.objects.get().action == "agent.added"


@pytest.mark.parametrize(
    "code", ["", "GNORTE", "1XNORTE", "1G", "7GNORTE", "0GA", "1G A", "1G/A", "1TRED", "1G" + "A" * 29]
)
def test_a_malformed_code_is_refused(analyst, code):
    with pytest.raises(RuleError) as refusal:
        save(analyst, code)
    assert list(refusal.value.message_dict) == ["code"]


def test_a_transmission_agent_may_have_the_letter_t(analyst):
    assert save(analyst, "1TRED", kind="transmitter").code == "1TRED"


def test_the_digit_must_match_the_country(analyst):
    with pytest.raises(RuleError, match="Honduras start with 3"):
        save(analyst, "1GNORTE", area=Area.objects.get(code="HON"))


def test_a_code_is_unique_and_never_changes(analyst):
    agent = save(analyst, "1GNORTE")
    with pytest.raises(RuleError, match="already registered"):
        save(analyst, "1gnorte")
    with pytest.raises(RuleError, match="never changes"):
        save(analyst, "1GSUR", agent=agent)


def test_editing_a_stale_copy_does_not_lift_a_suspension(analyst):
    stale = save(analyst, "1GNORTE")
    agents.set_authorised(actor=analyst, agent=Agent.objects.get(), authorised=False, reason="Ordered")
    save(analyst, "1GNORTE", name="Norte, S.A.", agent=stale)
    assert Agent.objects.values_list("name", "is_authorised").get() == ("Norte, S.A.", False)


def test_only_staff_write(regulator, trader):
    for actor in (regulator, trader):
        with pytest.raises(PermissionDenied):
            save(actor, "1GNORTE")
        with pytest.raises(PermissionDenied):
            agents.set_authorised(actor=actor, agent=trader.agent, authorised=False, reason="No")
        with pytest.raises(PermissionDenied):
            agents.record_default(actor=actor, agent=trader.agent, on=date(2020, 1, 1), reason="No")
        with pytest.raises(PermissionDenied):
            agent_files.import_agents(actor=actor, source=("a.csv", b""))


def test_a_suspension_needs_a_reason_happens_once_and_is_told(analyst, trader):
    with pytest.raises(RuleError, match="Give the reason"):
        agents.set_authorised(actor=analyst, agent=trader.agent, authorised=False, reason=" ")
    agents.set_authorised(actor=analyst, agent=trader.agent, authorised=False, reason="Licence lapsed")
    with pytest.raises(RuleError, match="already suspended"):
        agents.set_authorised(actor=analyst, agent=trader.agent, authorised=False, reason="Again")
    assert translated(trader.notifications.get().body) == "Agent 1CUNO was suspended. Reason: Licence lapsed"


def test_a_default_cannot_be_in_the_future(analyst, trader):
    with pytest.raises(RuleError, match="future"):
        agents.record_default(actor=analyst, agent=trader.agent, on=clock.today() + timedelta(1), reason="x")


def test_staff_keep_an_agent_through_its_pages(client, analyst):
    client.force_login(analyst)
    client.post(url("add_agent"), {"area": "ELS", "code": "2dsur", "name": "Sur", "kind": "distributor"})
    client.post(url("edit_agent", "2DSUR"), {"code": "2DOTRO", "name": "<b>Sur</b>", "kind": "trader"})
    client.post(url("suspend_agent", "2DSUR"), {"reason": "Licence lapsed"})
    page = client.post(url("record_default", "2DSUR"), {"on": "2024-03-05", "reason": "M2403"}, follow=True)
    state = Agent.objects.values_list("code", "kind", "is_authorised", "defaulted_on")
    assert state.get() == ("2DSUR", "trader", False, date(2024, 3, 5))
    assert "Licence lapsed" in page.text
    assert "&lt;b&gt;Sur" in page.text
    assert "<b>Sur" not in page.text

    client.post(url("authorise_agent", "2DSUR"), {"reason": "Renewed"})
    client.post(url("clear_default", "2DSUR"), {"reason": "Wrong agent"})
    assert state.get() == ("2DSUR", "trader", True, None)


def test_the_list_is_searched_in_a_fixed_number_of_queries(client, regulator):
    client.force_login(regulator)
    make_agent("1CUNO")
    few = query_count(client, url("agents"))
    for number in range(5):
        make_agent(f"3G{number}")
    assert query_count(client, url("agents")) == few
    page = client.get(url("agents"), {"q": "guatem", "page": "x"})
    assert [agent.code for agent in page.context["page"]] == ["1CUNO"]
    assert url("add_agent") not in page.text


def test_an_import_adds_and_updates(analyst):
    make_agent("1CUNO", is_authorised=False)
    make_agent("1CDOS", name="Dos")
    rows = "1cuno;Uno;Comercializador;\n1CDOS;Dos;trader;GUA\n6UCANA;Caña;Gran usuario;Panama"
    source = ("agentes.csv", f"Código;Nombre;Tipo;País\n{rows}".encode("cp1252"))
    assert agent_files.import_agents(actor=analyst, source=source) == (1, 1)
    assert list(Agent.objects.values_list("code", "name", "kind", "is_authorised")) == [
        ("1CDOS", "Dos", "trader", True),
        ("1CUNO", "Uno", "trader", False),
        ("6UCANA", "Caña", "large_user", True),
    ]


def test_an_import_names_every_problem_and_saves_nothing(analyst):
    rows = ["code,name,kind,country", "1GA,A,generator,", "2GB,B,generator,GUA", "1ga,C,trader,", "1GD,D,x,"]
    with pytest.raises(TableError) as refusal:
        agent_files.import_agents(actor=analyst, source=("a.csv", "\n".join(rows).encode()))
    assert [(p.row, p.column) for p in refusal.value.problems] == [(3, "code"), (4, "code"), (5, "kind")]
    assert not Agent.objects.exists()


@pytest.mark.parametrize(
    "content", ["code,name,kind\n", "code,name\n1GA,A", "code,kind\n1GA,trader", "name,kind\nA,trader"]
)
def test_a_file_that_lacks_rows_or_a_column_is_refused_on_the_page(client, analyst, content):
    client.force_login(analyst)
    assert "table.csv" in client.post(url("import_agents"), {"file": upload(content)}).text
    assert not Agent.objects.exists()


def test_the_template_is_filled_in_and_imported(client, analyst):
    client.force_login(analyst)
    book = openpyxl.load_workbook(BytesIO(downloaded(client.get(url("agents_template")))))
    book.worksheets[0].append(["4GLAGO", "Lago", "generator"])
    book.save(filled := BytesIO())
    page = client.post(url("import_agents"), {"file": upload(filled.getvalue(), "a.xlsx")}, follow=True)
    assert "New rows: 1." in page.text
    assert Agent.objects.get().area_id == "NIC"
