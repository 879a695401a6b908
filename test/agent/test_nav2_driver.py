from mompda_planner.agent.nav2_driver import Nav2Driver, Timeouts
from mompda_planner.agent.nav2_errors import describe
from mompda_planner.agent.ports import GoalState, Outcome
from mompda_planner.tracking.messages import Visit


class Client:
    ready, cancelling, failure, state = True, False, "", None

    def __init__(self):
        self.goals = []

    def send(self, goal):
        self.goals.append(goal.position)
        self.state = GoalState.SENT

    def cancel(self):
        self.state = None


def under_way(client):
    navigator = Nav2Driver(client, Timeouts(retries=0), lambda: (1, 1))
    navigator.go(Visit("a", (5, 0)), 1, 10, 0)
    return navigator


def test_an_unanswered_goal_fails_the_robot_and_it_asks_again_where_it_stands():
    navigator = under_way(client := Client())
    assert [navigator.poll(now) for now in (0, 6)] == [Outcome.UNDER_WAY] * 2
    navigator.halt()
    assert "did not answer" in navigator.fault(8)
    client.state = GoalState.ACTIVE
    assert (navigator.fault(9), client.goals, client.state) == ("", [(5, 0), (1, 1)], None)


def test_a_cancel_that_never_ends_holds_the_next_goal_only_for_a_while():
    client = Client()
    client.cancelling = True
    navigator = under_way(client)
    assert [(navigator.poll(now), len(client.goals))[1] for now in (0, 4.9, 5)] == [0, 0, 1]


def test_a_code_without_a_name_is_still_reported():
    assert describe(4242, "stuck") == "Nav2 failed with error 4242: stuck"
    assert "FAILED_TO_MAKE_PROGRESS in FollowPath" in describe(105, "")
