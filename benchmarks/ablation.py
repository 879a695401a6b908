"""What each part of the default planner contributes: the gap to the best known without it."""

from dataclasses import replace
from functools import partial
from statistics import mean

from common import gap_to_best_known, hardware, instances, table

from mompda_planner import load_scenario
from mompda_planner.search.dmoea_ec_ls import Parameters, dmoea_ec_ls

INSTANCES = (
    "30_C_CL_2-5_2-5",
    "30_C_R_2-5_10-20",
    "40_C_R_5-8_2-5",
    "60_C_CL_2-5_2-5",
    "60_EC_R_2-5_2-5",
)
PHASES = Parameters().phases
VARIANTS = {
    "All of it": Parameters(),
    "No forest search": Parameters(phases=[replace(phase, coarse_share=0) for phase in PHASES]),
    "No coarse phases: every size from the start": Parameters(
        phases=[replace(phase, spacing=1) for phase in PHASES]
    ),
    "Nor inheriting from neighbours": Parameters(
        phases=[replace(phase, spacing=1) for phase in PHASES], own_parent_rate=1
    ),
    "The lowest temperature throughout": Parameters(
        phases=[replace(phase, temperature=0) for phase in PHASES]
    ),
    "Constructive plans alone": None,
}


def mean_gap(parameters):
    gaps = []
    for name in INSTANCES:
        scenario = load_scenario(instances()[name])
        options = {"evaluations": scenario.largest_fleet}  # one constructive plan for each size
        if parameters:
            algorithm = partial(dmoea_ec_ls, parameters=parameters)
            options = {"time_limit": len(scenario.tasks) / 50, "algorithm": algorithm}
        gaps += [gap_to_best_known(name, seed=seed, **options) for seed in (1, 2)]
    return mean(gaps)


if __name__ == "__main__":
    hardware()
    table(
        ["Variant", "Mean gap"],
        ([label, f"{mean_gap(parameters):+.2%}"] for label, parameters in VARIANTS.items()),
    )
