"""The rules that keep gauges and filaments from harm. They send nothing: the gate applies them."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from daq.safety.plumbing import ACROSS as ACROSS, Plumbing as Plumbing
else:
    __getattr__, __dir__ = exports(__name__)
