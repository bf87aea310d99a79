"""The check of a plan on a network: is it feasible, does it cost what was said, and does its certificate hold?"""

from collections.abc import Callable
from typing import Any

from solvers.core.result import Result
from solvers.problems.networks.connection import Connection, PlaneConnection
from solvers.problems.networks.covering import Centres, Covering, MaxCoverage
from solvers.problems.networks.max_flow import MaxFlow
from solvers.problems.networks.routing import Routing
from solvers.problems.networks.shipping import Shipping
from solvers.verdicts.networks.design import check_connection, check_max_flow
from solvers.verdicts.networks.plane import check_plane
from solvers.verdicts.networks.prices import check_covering, check_shipping
from solvers.verdicts.networks.routes import check_routing
from solvers.verdicts.objection import Objection

CHECKS: dict[type, Callable[[Result, Any], Objection | None]] = {
    Routing: check_routing,
    PlaneConnection: check_plane,
    Connection: check_connection,
    MaxFlow: check_max_flow,
    Shipping: check_shipping,
    **dict.fromkeys((Covering, MaxCoverage, Centres), check_covering),
}
