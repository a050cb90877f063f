"""Health and readiness."""

from tests.access.table import EVERYONE, Route, World


def populate(market):
    return World()


ROUTES = [Route("health", EVERYONE), Route("ready", EVERYONE)]
