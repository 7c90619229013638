import os
from pathlib import Path

from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# No test reads this PC's own laboratory settings.
os.environ["BAROBENCH_HOME"] = str(Path(__file__).parent / "no-such-home")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
