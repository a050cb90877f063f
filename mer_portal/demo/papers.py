"""Invented guarantees and certificates for the demo's bidders."""

from datetime import date
from decimal import Decimal
from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from reportlab.pdfgen.canvas import Canvas

from auctions import firm_energy, guarantees
from auctions.models import Auction, FirmEnergyCertificate, Guarantee
from market import clock
from market.calendar import add_months
from market.models import Agent, User
from market.money import written
from solver.case import Bid


def invented_scan(name: str, *lines: str) -> SimpleUploadedFile:
    output = BytesIO()
    page = Canvas(output, invariant=True)
    for number, line in enumerate(["DOCUMENTO INVENTADO PARA LA DEMOSTRACIÓN", "", *lines]):
        page.drawString(72, 760 - 20 * number, line)
    page.save()
    return SimpleUploadedFile(name, output.getvalue())


def lodge_guarantee(trader: User, auction: Auction, value_usd: Decimal) -> Guarantee:
    reference = f"DEMO-{auction}-{trader.agent_id}"
    instrument = guarantees.Instrument(
        kind=Guarantee.Kind.LETTER_OF_CREDIT,
        issuer="Banco ficticio",
        reference=reference,
        value_usd=value_usd,
        expires_on=add_months(auction.first_month, 2),
        proof=invented_scan("garantia.pdf", f"Carta de crédito {reference}", f"US$ {written(value_usd)}"),
    )
    return guarantees.lodge(actor=trader, auction=auction, instrument=instrument)


def register_certificate(
    trader: User, bid: Bid, *, holder: Agent, side: str, valid_to: date
) -> FirmEnergyCertificate:
    reference = f"DEMO-{bid.bid}-{side.upper()}"
    content = firm_energy.CertificateContent(
        holder=holder,
        side=side,
        reference=reference,
        issued_on=clock.today(),
        issued_in=holder.area.name,
        valid_from=clock.today(),
        valid_to=valid_to,
        max_mwh=Decimal(50),
        injection_node=bid.injection_node,
        withdrawal_node=bid.withdrawal_node,
        scan=invented_scan("certificado.pdf", f"Certificado de Energía Firme {reference}", str(holder)),
    )
    return firm_energy.register(actor=trader, content=content)
