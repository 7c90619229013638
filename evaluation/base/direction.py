"""The side from which a pressure was reached."""

from typing import Literal

Direction = Literal["up", "down"]
