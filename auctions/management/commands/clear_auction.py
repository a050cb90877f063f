from argparse import ArgumentTypeError
from dataclasses import replace
from typing import Any, get_args

from django.core.management.base import CommandError, CommandParser

from market.management.offline import OfflineCommand, failure
from solver import Case, ClearingError, MonthResult, clear
from solver.bundle import write_bundle
from solver.case import Pricing
from solver.case_schema import PRICING
from solver.case_tables import read_case
from solver.proof import certify, check
from solver.proof.certificate import published_json
from tables.problems import UnreadableError


class Command(OfflineCommand):
    help = "Clear an auction from its tables, and check the result."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("case", metavar="CASE", help="A folder or ZIP of CSV files, or a workbook.")
        parser.add_argument(
            "--pricing",
            metavar="RULE",
            type=pricing_rule,
            help=f"{' or '.join(get_args(Pricing))}, in place of the case's own setting.",
        )
        parser.add_argument("--out", metavar="DIR", help="Write the bundle that verify_auction checks.")
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        case = read_case(options["case"])
        if options["pricing"]:
            case = replace(case, settings=replace(case.settings, pricing=options["pricing"]))
        try:
            result = clear(case)
        except ClearingError as error:
            raise CommandError(str(error.message)) from None
        certificate = certify(case, result)
        verdict = check(case, result, certificate)
        if not verdict.passed:
            raise failure("The result failed its check, so it is withheld:", verdict.failures)
        if options["out"]:
            try:
                write_bundle(options["out"], case, result, certificate)
            except OSError as error:
                raise CommandError(f"The bundle cannot be written: {error}") from None
        if options["json"]:
            self.print_json(published_json(result))
            return
        for month in result.months:
            self._print_month(case, month)
        gap = max(map(abs, verdict.gaps.values()))
        self.stdout.write(
            f"Total IVDT: US$ {result.ivdt_usd:,}. Checked: the largest optimality gap is {gap:.1e}."
        )

    def _print_month(self, case: Case, month: MonthResult) -> None:
        self.stdout.write(
            f"{month.month}: objective US$ {month.objective_usd:,}, IVDT US$ {month.ivdt_usd:,}, "
            f"losses {month.losses_mw:,} MW\n\n"
        )
        bids = {bid.bid: bid for bid in case.bids}
        awards = []
        for award in month.awards:
            bid = bids[award.bid]
            figures = (f"{bid.mw:,.3f}", f"{award.mw:,}", f"{award.loss_mw:,}", f"{award.payment_usd:,}")
            awards.append([bid.bid, bid.agent, bid.kind, bid.injection_node, bid.withdrawal_node, *figures])
        header = ["Bid", "Agent", "Kind", "From", "To", "Asked MW", "Awarded MW", "Loss MW", "Payment US$"]
        self._print_section(header, awards, align="<<<<<>>>>")
        sales = [[sale.offer, f"{sale.mw:,}", f"{sale.receipt_usd:,}"] for sale in month.sales]
        self._print_section(["Offer", "Sold MW", "Receipt US$"], sales, align="<>>")
        binding = [
            [
                str(row.constraint.label),
                f"{row.use_mw:,.3f}",
                f"{row.limit_mw:,.3f}",
                f"{row.shadow_price_usd_per_mw:,.2f}",
            ]
            for row in month.binding
        ]
        self._print_section(["Binding constraint", "Use MW", "Limit MW", "US$/MW"], binding, align="<>>>")
        self._print_section(["Warnings"], [[str(warning.message)] for warning in month.warnings], align="<")

    def _print_section(self, header: list[str], rows: list[list[str]], *, align: str) -> None:
        if rows:
            self.print_table(header, rows, align=align)
            self.stdout.write()


def pricing_rule(name: str) -> str:
    try:
        return PRICING.parse(name)
    except UnreadableError as error:
        raise ArgumentTypeError(str(error)) from None
