"""The choice of dmoea-ec's crossover rate, which the paper leaves open, on generated missions."""

from functools import partial
from statistics import mean

from common import table

from mompda_planner import solve
from mompda_planner.search.dmoea_ec import dmoea_ec
from mompda_planner.search.reproduction import reproduce
from mompda_planner.study.generator import generate
from mompda_planner.study.indicators import Indicators

RATES = (0.1, 0.3, 0.5, 0.7, 0.9)
MISSIONS = [
    generate(10, ratio=1.86),
    generate(20, ratio=0.54, layout="clustered"),
    generate(40, layout="mixed"),
]


def gaps(scenario):
    fronts = {
        rate: [
            [
                (plan.robots_used, plan.makespan)
                for plan in solve(
                    scenario,
                    algorithm=partial(
                        dmoea_ec, reproduction=partial(reproduce, crossover_rate=rate)
                    ),
                    evaluations=20_000,
                    seed=seed,
                    threads=1,
                )
            ]
            for seed in range(3)
        ]
        for rate in RATES
    }
    indicators = Indicators(scenario, [front for runs in fronts.values() for front in runs])
    return [f"{mean(map(indicators.log_gap, fronts[rate])):.3f}" for rate in RATES]


if __name__ == "__main__":
    table(
        ["Gap in log makespan", *map(str, RATES)],
        ([mission.name, *gaps(mission)] for mission in MISSIONS),
    )
