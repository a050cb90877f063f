"""The published spreadsheet form for requests (3.2.6 b)."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import call_terms, filing
from auctions.models import Auction, Receipt
from auctions.parties import acting_agent
from market import arrival
from market.calendar import month_key
from market.models import Agent, User
from market.wording import message
from solver.case_schema import RIGHT_KIND
from tables import Column, Identifier, Number, Problem, Sheet, Table, TableError, read_table, template

MAX_REQUESTS = 200
CODE = Identifier(max_length=20)
REQUESTS = Table(
    "requests",
    "solicitudes",
    (
        Column(
            "reference",
            "referencia",
            Identifier(max_length=40),
            help=gettext_noop("Your own name for the request, different in each row."),
        ),
        Column(
            "kind", "tipo", RIGHT_KIND, help=gettext_noop("DF or DFPP. An annual auction awards DF only.")
        ),
        Column(
            "injection_node",
            "nodo_inyección",
            Identifier(max_length=100),
            help=gettext_noop("The number of an enabled node."),
        ),
        Column(
            "withdrawal_node",
            "nodo_retiro",
            Identifier(max_length=100),
            help=gettext_noop("The number of an enabled node."),
        ),
        Column(
            "mw", "mw", Number(above=0, maximum=filing.MAX_MW, places=3), aliases=("potencia", "potencia_mw")
        ),
        Column(
            "amount_usd",
            "monto_usd",
            Number(minimum=0, maximum=filing.MAX_AMOUNT_USD, places=2),
            aliases=("monto", "amount"),
            help=gettext_noop("For all the MW and all the months."),
        ),
        Column(
            "guarantee",
            "garantía",
            CODE,
            may_be_empty=True,
            help=gettext_noop("The code that the portal gave your guarantee, such as G-00012."),
        ),
        Column(
            "seller_certificate",
            "certificado_vendedor",
            CODE,
            required=False,
            help=gettext_noop("For a DF: the code that the portal gave the certificate, such as EF-00034."),
        ),
        Column(
            "buyer_certificate",
            "certificado_comprador",
            CODE,
            required=False,
            help=gettext_noop("For a DF: the code that the portal gave the certificate, such as EF-00034."),
        ),
    ),
    key=("reference",),
    max_rows=MAX_REQUESTS,
)


def blank_form(auction: Auction) -> bytes:
    data, months = call_terms.data_in_force(auction), [month_key(month) for month in auction.months]
    prices = call_terms.terms_of(data).prices
    nodes = Sheet(
        _("Nodes and projected prices"),
        [_("Node"), _("Name"), "kV", _("Country"), *months],
        [
            [n.node, n.name, n.kv, n.area, *(prices[n.node][m] for m in months)]
            for n in call_terms.enabled_nodes(data).values()
        ],
        formats=dict.fromkeys(months, "#,##0.00"),
    )
    title = (_("Requests to buy transmission rights, auction %(code)s") % {"code": auction},)
    language = "en" if (translation.get_language() or "").startswith("en") else "es"
    return template([REQUESTS], language, title=title, reference=[nodes], translate=_)


@arrival.stamped()
def file_sheet(*, actor: User, auction: Auction, name: str, content: bytes, key: str) -> list[Receipt]:
    """File every row or none, and report every problem at its row and column."""
    papers = _papers(acting_agent(actor))
    problems: list[Problem] = []
    table = read_table((name, content), REQUESTS, problems=problems)
    rows, offers = [], []
    for row in table.valid():
        values = dict(row)
        unknown = [
            field for field, known in papers.items() if values[field] and values[field].upper() not in known
        ]
        text = gettext_noop("You have nothing registered under the code %(code)s.")
        problems += [row.problem(field, message(text, code=values[field])) for field in unknown]
        if not unknown:
            rows.append(row)
            values |= {field: known.get((values[field] or "").upper()) for field, known in papers.items()}
            offers.append(filing.Offer(**values))
    if not offers and not problems:
        problems.append(table.problem(message(gettext_noop("The form has no requests in it."))))

    # The sound rows are tried even beside bad ones, so that one pass shows all there is to mend.
    with transaction.atomic():
        try:
            filed = filing.file_requests(actor=actor, auction=auction, offers=offers, key=key)
        except filing.BatchError as error:
            for position, refusal in error.refusals.items():
                for field, texts in refusal.message_dict.items():
                    problems += [
                        rows[position].problem(field or "reference", message("%(text)s", text=t))
                        for t in texts
                    ]
        if problems:
            raise TableError(sorted(problems, key=lambda problem: problem.row or 0))
    return filed


def _papers(agent: Agent) -> Mapping[str, Mapping[str, Any]]:
    certificates = agent.firm_energy_certificates.in_bulk(field_name="code")
    return {
        "guarantee": agent.guarantees.in_bulk(field_name="code"),
        "seller_certificate": certificates,
        "buyer_certificate": certificates,
    }
