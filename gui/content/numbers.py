"""A reading as a panel meter shows it: its unit and its decimals stay where they are."""

import math

from gui.content.digest import Digest
from gui.content.display import Display

DIGITS = 7
"""At most, of a gauge's full scale."""
VACUUM_DIGITS = 4


def reading_text(digest: Digest, name: str, value: float, unit: str, display: Display) -> str:
    header, channels = digest.state.header, digest.channels
    if unit == "1" and name in channels.plumbing.layout.gauges:  # a switch's contact
        return "on" if value else "off"
    if unit != "Pa":
        return display.value(value, unit)
    table, shown = header.bench.instruments[name], digest.display(display, name)
    on_line = name in channels.plumbing.layout.line
    whole, finest = table.full_scale or header.highest * on_line, channels.finest[name]
    if header.bench.mode == "absolute":
        scale = shown.scale("Pa", abs(value))
        if not finest or table.significant_digits:  # it spans decades
            digits = max(VACUUM_DIGITS + 2 * (abs(value) >= 1e3), table.significant_digits or 0)
            return f"{f'{value * scale.factor:z#.{digits}g}'.rstrip('.')} {scale.unit}"
        whole = max(abs(value), whole / 1e3)
    else:
        # Those on the line share a unit, so that they can be compared.
        scale = shown.scale("Pa", (header.highest * on_line) or whole or abs(value))
    if name not in channels.wired and finest:
        finest = table.resolution
    digit = max(finest, (whole or abs(value)) * 10.0 ** (1 - DIGITS)) or 1.0
    decimals = max(-math.floor(math.log10(digit * scale.factor) + 1e-9), 0)
    return f"{value * scale.factor:z.{decimals}f} {scale.unit}"
