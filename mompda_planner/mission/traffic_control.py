"""Who has which stretch of the floor. Robots are released along their tracks, in order."""

import math
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field

from ..model.depot import RobotState
from ..model.traffic.polyline import Polyline
from ..model.traffic.rules import PLACE_TOLERANCE, separation
from ..replay.passing import ROUNDING, PassingOrder
from ..search.traffic.problem import Start
from ..tracking.depots import DepotEntry
from ..tracking.dispatch import Dispatch
from ..tracking.heartbeats import Heartbeat
from ..tracking.messages import Release, RobotReport, Tracking
from ..tracking.store import Journal, Records

_LEAST_EXTENSION = 0.2  # of the way ahead; smaller releases would only add to the messages
# A robot that had to stop for want of a release gets longer ones, as its radio or the search lags.
_LENGTHENING, _SHORTENING, _LONGEST = 1.5, 0.995, 200
_REVISIONS_KEPT = 8  # earlier ones, on which a robot's progress can still be placed


@dataclass
class Claim:
    """A robot is somewhere between `driven` and `released` metres along a path."""

    path: Polyline
    revision: int
    released: float
    driven: float = 0.0
    stops: Sequence[float] = ()  # metres along the path
    stops_done: int = 0
    # By revision: the metres along its track at which this path begins.
    offsets: dict[int, float] = field(default_factory=dict)
    is_known: bool = False  # the robot has said that it is there; until then that is a guess
    is_ignored: bool = False  # the robot keeps to no track, so nobody waits for it
    waits_for: str = ""
    needless_ends: list[float] = field(default_factory=list)  # of releases that nobody held up

    @property
    def stretch(self) -> Polyline:
        return self.path.part(self.driven, self.released)


class TrafficControl:
    """What is released is never taken back: it is journalled, and every new track begins with it.

    Nothing more is released while a robot may be somewhere else than on its claim.
    """

    def __init__(self, journal: Journal, records: Records) -> None:
        self.plans_followed = 0
        self._journal = journal
        self._claims: dict[str, Claim] = {}
        self._order: PassingOrder | None = None
        self._revision, self._tolerance = 0, 0.0
        self._cut_at: dict[str, float] = {}  # each claim's `driven`, when the last search began
        self.has_strayed = False
        self._stretching: dict[str, float] = {}  # by robot: its releases over the usual length
        self._placed = {
            robot
            for robot, record in records.get("robot", {}).items()
            if record["report"]["position"]
        }
        self._came_late = False  # robots were on an earlier planner's tracks, which are not known
        self._first_word: float | None = None  # when a robot was first heard, on this floor
        for robot, record in records.get("claim", {}).items():
            path, revision = Polyline(record["stretch"]), int(record["revision"])
            offsets = {revision: float(record["start"])}
            self._claims[robot] = Claim(path, revision, path.length, offsets=offsets, is_known=True)
            self._tolerance = float(record["tolerance"])

    @property
    def moving(self) -> list[str]:
        """The robots that have yet to drive some of their tracks."""
        return [r for r, claim in self._current.items() if claim.driven < claim.path.length]

    @property
    def _current(self) -> dict[str, Claim]:
        claims = self._claims.items() if self._order else ()
        return {robot: claim for robot, claim in claims if claim.revision == self._revision}

    @property
    def has_had_tracks(self) -> bool:
        """Whether robots are known to be on a floor, from the journal or from their reports."""
        return bool(self._claims) or self._came_late

    @property
    def unplaced(self) -> list[str]:
        """The robots that an earlier planner may have left anywhere. They hold up all others."""
        claims = self._claims.items() if self._came_late else ()
        return [robot for robot, claim in claims if not (claim.is_known or robot in self._placed)]

    def driven(self, robot: str) -> float | None:
        """Return how far a robot is along its present track, if it keeps to one."""
        claim = self._claims.get(robot)
        follows = claim and claim.is_known and not claim.is_ignored
        return claim.driven if claim and follows and claim.revision == self._revision else None

    def has_claim(self, robot: str) -> bool:
        return robot in self._claims

    def stretching(self, robot: str) -> float:
        """Return how many times as far ahead as is usual a robot must be released."""
        return self._stretching.get(robot, 1.0)

    def starts(self, contacts: Mapping[str, Heartbeat], fleet: Container[str]) -> dict[str, Start]:
        """Return where the robots are, as far as is known."""
        starts = {
            robot: Start(Polyline([contact.report.position]), not contact.available)
            for robot, contact in contacts.items()
            if contact.report.position
        }
        for robot, claim in self._claims.items():
            if robot in fleet and not (claim.is_ignored and robot in starts):
                stranded = robot in contacts and not contacts[robot].available
                starts[robot] = Start(claim.stretch, stranded)
        return starts

    def cut(self) -> None:
        """Let the next tracks begin with the present `starts`. Release no more until `take`."""
        self._cut_at = {
            r: claim.driven for r, claim in self._claims.items() if not claim.is_ignored
        }

    def take(
        self, dispatch: Dispatch, released: Mapping[str, float], fleet: Container[str]
    ) -> None:
        """Follow a new revision. Its tracks begin with so many metres that were released before.

        A robot that gets no track keeps its claim, until it says that it has stopped.
        """
        self._revision, self._order, self.has_strayed = dispatch.revision, None, False
        for robot in [r for r in self._claims if r not in fleet]:
            self._drop(robot)
        if not dispatch.tracks:
            return
        self.plans_followed += 1
        radius = dispatch.robot_radius
        self._tolerance = PLACE_TOLERANCE * radius
        self._order = PassingOrder(dispatch.tracks, separation(radius), radius, released)
        for robot, track in dispatch.tracks.items():
            old, stops = self._claims.get(robot), dispatch.stops.get(robot, ())
            claim = Claim(track.path, dispatch.revision, released[robot])
            claim.stops = [stop.along for stop in stops]
            if old and robot in self._cut_at:
                earlier = sorted(old.offsets.items())[-_REVISIONS_KEPT:]
                claim.offsets = {revision: at + self._cut_at[robot] for revision, at in earlier}
                claim.needless_ends = [end - self._cut_at[robot] for end in old.needless_ends]
                claim.driven, claim.is_known = old.driven - self._cut_at[robot], old.is_known
            claim.offsets[dispatch.revision] = 0.0
            self._claims[robot] = claim
            self._save(robot)

    def hear(self, report: RobotReport, now: float) -> str:
        """Take in a robot's progress, and return why it calls for a replan, if it does."""
        claim = self._claims.get(report.robot)
        if report.robot not in self._placed:
            # On a track that is not ours, it may drive on by a release that we know nothing of.
            is_ours = claim is not None and report.revision in claim.offsets
            on_foreign_track = report.tracking == Tracking.ON_TRACK and not is_ours
            self._came_late |= on_foreign_track or report.driven > 0
            if not on_foreign_track:
                self._placed.add(report.robot)
        if claim is None:
            return ""
        self._first_word = now if self._first_word is None else self._first_word
        if report.tracking == Tracking.NONE:
            if report.state == RobotState.FAILED:  # it stands where the report has it
                return self._note_stray(report.robot)
            claim.is_ignored = True
            return ""
        if claim.is_ignored:  # others have not been waiting for it
            return self._note_stray(report.robot)
        if report.tracking == Tracking.ON_TRACK:
            if report.revision in claim.offsets:
                self._advance(report.robot, report.driven - claim.offsets[report.revision])
            if report.revision == claim.revision:
                claim.stops_done = max(claim.stops_done, report.visits_done)
            return ""
        if report.position is None:
            return ""
        place = claim.path.locate(report.position, claim.driven, claim.released, self._tolerance)
        if report.revision >= claim.revision or place is None:
            return self._note_stray(report.robot)
        claim.is_known = True  # it stands there, and has yet to hear of its track
        return ""

    def release(
        self, homes: Mapping[str, DepotEntry], seconds_ahead: float, now: float, patience: float
    ) -> None:
        """Release each robot as far as the order allows, and no farther than its next stop.

        Robots that have yet to say where they are get `patience` seconds to do so.
        """
        claims = self._current
        if self._order is None or self.has_strayed or self._first_word is None or self.unplaced:
            return
        if now - self._first_word <= patience and not all(
            claim.is_known or claim.is_ignored for claim in claims.values()
        ):
            return
        driven = {r: math.inf if c.is_ignored else c.driven for r, c in claims.items()}
        for robot, claim in claims.items():
            if claim.is_ignored or not claim.is_known or robot not in homes:
                continue
            limit, holder = self._order.limit(robot, driven)
            stop = min(claim.stops[claim.stops_done :], default=math.inf)
            ahead = seconds_ahead * self.stretching(robot) * homes[robot].report.depot.speed
            end = min(limit, stop, claim.driven + ahead)
            least = _LEAST_EXTENSION * ahead if end < min(limit, stop) else 0.0
            if end > claim.released + least:
                claim.released = end
                if least:
                    claim.needless_ends.append(end)
                    self._stretching[robot] = max(1.0, _SHORTENING * self.stretching(robot))
                self._save(robot)
            is_held = limit <= claim.released + ROUNDING and limit + ROUNDING < stop
            claim.waits_for = holder if is_held else ""

    def releases(self) -> list[Release]:
        return [
            Release(robot, claim.revision, claim.driven, claim.released, claim.waits_for)
            for robot, claim in self._current.items()
        ]

    def _advance(self, robot: str, driven: float) -> None:
        claim = self._claims[robot]
        ends = [end for end in claim.needless_ends if end + ROUNDING >= driven]
        stands = abs(driven - claim.driven) <= ROUNDING
        if stands and ends and ends[0] <= driven + ROUNDING:
            self._stretching[robot] = min(_LENGTHENING * self.stretching(robot), _LONGEST)
            del ends[0]
        claim.driven = max(claim.driven, min(driven, claim.released))
        claim.needless_ends, claim.is_known = ends, True

    def _note_stray(self, robot: str) -> str:
        was_followed = robot in self._current
        self._drop(robot)
        self.has_strayed |= was_followed
        return f"robot {robot} is off its track" if was_followed else ""

    def _drop(self, robot: str) -> None:
        del self._claims[robot]
        self._cut_at.pop(robot, None)
        self._journal.put("claim", robot, None)

    def _save(self, robot: str) -> None:
        claim = self._claims[robot]
        record = {"revision": claim.revision, "start": claim.driven, "tolerance": self._tolerance}
        self._journal.put("claim", robot, record | {"stretch": claim.stretch.corners})
