"""A mission with limits, announced, planned and verified over DDS."""

from builders import EXAMPLES

from mompda_planner import msg


def test_the_drones_plan_has_its_stations_and_passes_until_they_are_withdrawn(bench):
    bench.planner(), bench.start("sim_fleet")
    bench.start("announcer", scenario=EXAMPLES / "water_drones.yaml")
    plan = bench.plan_where(
        lambda plan: len(plan.tasks) == 6 and not plan.shortfalls and bench.pass_so_far(plan)
    )
    assert {visit.kind for route in plan.routes for visit in route.visits} == {0, 1, 2}
    assert {route.visits[-1].task_id for route in plan.routes} == {"base"}
    for station in ("lake", "pad"):
        bench.publish("stations", msg.Station(id=station, withdrawn=True))
    short = bench.plan_where(
        lambda later: (
            later.shortfalls and "'pad' changed" in later.reason and later.revision > plan.revision
        )
    )
    assert not [v for route in short.routes for v in route.visits if v.kind == msg.Visit.STATION]
