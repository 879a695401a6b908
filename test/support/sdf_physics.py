"""A generated Gazebo world in MuJoCo: the same bodies, masses, joints and drive parameters."""

import math
from xml.etree import ElementTree

import mujoco


def numbers(element, path):
    return [float(word) for word in (element.findtext(path) or "0 0 0 0 0 0").split()]


def words(values):
    return " ".join(map(str, values))


def _body(parent, name, element, link):
    pose = numbers(element, "pose")
    body = ElementTree.SubElement(
        parent, "body", name=name, pos=words(pose[:3]), euler=words(pose[3:])
    )
    if link.find("inertial") is not None:
        inertia = words(link.findtext(f"inertial/inertia/{axis}") for axis in ("ixx", "iyy", "izz"))
        ElementTree.SubElement(
            body, "inertial", pos="0 0 0", mass=link.findtext("inertial/mass"), diaginertia=inertia
        )
    for collision in link.findall("collision"):
        (shape,) = collision.find("geometry")
        size = {
            "box": lambda shape: [side / 2 for side in numbers(shape, "size")],
            "sphere": lambda shape: numbers(shape, "radius"),
            "cylinder": lambda shape: [*numbers(shape, "radius"), numbers(shape, "length")[0] / 2],
        }[shape.tag](shape)
        pose, grip = numbers(collision, "pose"), collision.findtext("surface/friction/ode/mu")
        surface = (
            {}
            if grip is None
            else {"priority": "1", "friction": grip, "condim": "3" if float(grip) else "1"}
        )
        ElementTree.SubElement(
            body,
            "geom",
            type=shape.tag,
            size=words(size),
            pos=words(pose[:3]),
            euler=words(pose[3:]),
            **surface,
        )
    return body


class Physics:
    def __init__(self, path):
        world = ElementTree.parse(path).find("world")
        root = ElementTree.Element("mujoco")
        ElementTree.SubElement(root, "compiler", angle="radian")
        ElementTree.SubElement(
            root,
            "option",
            timestep=world.findtext("physics/max_step_size"),
            integrator="implicitfast",
        )
        bodies, motors = (ElementTree.SubElement(root, tag) for tag in ("worldbody", "actuator"))
        self.drives, self.odometers = {}, {}  # by Gazebo topic
        for model in world.findall("model"):
            name = model.get("name")
            links = {link.get("name"): link for link in model.findall("link")}
            body = _body(bodies, name, model, next(iter(links.values())))
            if model.find("static") is None:
                ElementTree.SubElement(body, "freejoint")
                drive, odometer = model.findall("plugin")
                self.drives[drive.findtext("topic")] = name, drive
                self.odometers[odometer.findtext("odom_topic")] = (
                    name,
                    odometer.findtext("odom_frame"),
                )
            for joint in model.findall("joint"):
                link, label = links[joint.findtext("child")], f"{name}/{joint.get('name')}"
                ElementTree.SubElement(
                    _body(body, label, link, link),
                    "joint",
                    name=label,
                    axis=joint.findtext("axis/xyz"),
                    armature="0.01",
                )
                ElementTree.SubElement(motors, "velocity", name=label, joint=label, kv="2")
        self.model = mujoco.MjModel.from_xml_string(ElementTree.tostring(root, encoding="unicode"))
        self.data = mujoco.MjData(self.model)
        self.collisions = set()

    def command(self, topic, speed, turn_rate):
        name, drive = self.drives[topic]
        track, radius = (float(drive.findtext(key)) for key in ("wheel_separation", "wheel_radius"))
        for side, sign in (("left_joint", -1), ("right_joint", 1)):
            self.data.actuator(f"{name}/{drive.findtext(side)}").ctrl = (
                speed + sign * turn_rate * track / 2
            ) / radius

    def advance(self, seconds):
        for _ in range(math.ceil(seconds / self.model.opt.timestep)):
            mujoco.mj_step(self.model, self.data)
            for pair in self.data.contact.geom:
                owners = frozenset(
                    self.model.body(self.model.geom_bodyid[geom]).name.split("/")[0]
                    for geom in pair
                )
                if "mompda-ground" not in owners:
                    self.collisions.add(owners)
