"""The check of a plan on a network: is it feasible, does it cost what was said, and does its certificate hold?"""

from collections.abc import Callable
from typing import Any

from solvers.core.result import Result
from solvers.problems.networks.connection import Connection
from solvers.problems.networks.max_flow import MaxFlow
from solvers.verdicts.networks.design import check_connection, check_max_flow
from solvers.verdicts.objection import Objection

CHECKS: dict[type, Callable[[Result, Any], Objection | None]] = {
    Connection: check_connection,
    MaxFlow: check_max_flow,
}
