"""The paper's recursions as plain loops in its own letters, traced and counted. For reading, not speed."""

from convlab.paper.case1 import case1_linear, case1_quadratic
from convlab.paper.case2 import case2_linear, case2_quadratic
from convlab.paper.cost import naive_cost, step_cost
from convlab.paper.errata import ERRATA, Erratum
from convlab.paper.general import general_linear, general_quadratic
from convlab.paper.output import convolve
from convlab.paper.results import Cost, Run, State, Step
from convlab.paper.series import weighted_sum, weights
from convlab.paper.tables import Coefficients, case_of, coefficients

__all__ = [
    "ERRATA",
    "Coefficients",
    "Cost",
    "Erratum",
    "Run",
    "State",
    "Step",
    "case1_linear",
    "case1_quadratic",
    "case2_linear",
    "case2_quadratic",
    "case_of",
    "coefficients",
    "convolve",
    "general_linear",
    "general_quadratic",
    "naive_cost",
    "step_cost",
    "weighted_sum",
    "weights",
]
