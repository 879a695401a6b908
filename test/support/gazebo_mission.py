"""A mission in lockstep with the real Gazebo server, whose robots take `cmd_vel`."""

from functools import partial

from gazebo_server import Gazebo
from lockstep_mission import run_in

from mompda_planner.agent.cmd_vel_driver import CmdVelDriver
from mompda_planner.simulation.gazebo.world import save_gazebo_files


class GazeboWorld(Gazebo):
    def driver(self, agent):
        command = partial(self.drive, f"{agent.name}/cmd_vel")
        return CmdVelDriver(
            agent.settings, agent.body, agent.locator, agent.peers, agent.announcements, command
        )


def run_on_gazebo(scenario, folder, seed=0, evaluations=20_000):
    save_gazebo_files(scenario, folder)
    with GazeboWorld(folder) as world:
        world.advance(0.5)  # until every robot has settled on its wheels, and has odometry
        return run_in(world, scenario, seed, evaluations)
