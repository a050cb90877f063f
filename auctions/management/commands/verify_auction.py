from typing import Any

from django.core.management.base import CommandParser

from market.management.offline import OfflineCommand, failure
from solver.bundle import read_bundle
from solver.proof import Certificate, Verdict, check


class Command(OfflineCommand):
    help = "Check a published result against its inputs and its certificate, with no LP solver."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("bundle", metavar="BUNDLE", help="The bundle, as a ZIP or a folder.")
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        bundle = read_bundle(options["bundle"])
        verdict = check(bundle.case, bundle.result, bundle.certificate)
        if options["json"]:
            self.print_json(_as_json(verdict, bundle.certificate))
        else:
            self._print_verdict(verdict, bundle.certificate)
        if not verdict.passed:
            raise failure("The result is NOT verified:", dict.fromkeys(map(str, verdict.failures)))

    def _print_verdict(self, verdict: Verdict, certificate: Certificate) -> None:
        checks = [["ok" if item.passed else "FAILED", str(item.name)] for item in verdict.checks]
        self.print_table(["", "Check"], checks, align="<<")
        self.stdout.write()
        gaps = [[month, f"{gap:.1e}"] for month, gap in verdict.gaps.items()]
        self.print_table(["Month", "Optimality gap"], gaps, align="<>")
        self.stdout.write()
        if not verdict.passed:
            return
        for cut in certificate.cuts:
            self.stdout.write(f"Cut (D6.3): {cut.bid} in {cut.month}, {cut.percent}% of {cut.uncut_mw} MW.")
        if certificate.cuts:
            self.stdout.write(f"Reason: {certificate.cut_reason!r}\n\n")
        self.stdout.write(f"Case SHA-256:   {certificate.case_sha256}")
        self.stdout.write(f"Result SHA-256: {certificate.result_sha256}")
        self.stdout.write("The result is verified.")


def _as_json(verdict: Verdict, certificate: Certificate) -> dict[str, Any]:
    return {
        "passed": verdict.passed,
        "case_sha256": certificate.case_sha256,
        "result_sha256": certificate.result_sha256,
        "checks": [
            {
                "code": item.code,
                "name": str(item.name),
                "passed": item.passed,
                "failures": list(map(str, item.failures)),
            }
            for item in verdict.checks
        ],
        "gaps": dict(verdict.gaps),
        "cuts": certificate.to_json()["cuts"],
        "cut_reason": certificate.cut_reason,
    }
