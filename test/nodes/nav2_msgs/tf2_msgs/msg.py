"""tf's message is built with our nav2_msgs, as a package of its own takes ten seconds longer."""

from nav2_msgs.msg import TFMessage

__all__ = ["TFMessage"]
