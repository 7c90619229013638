"""The window. It shows events and sends requests."""

import os

# pyqtgraph would otherwise take any other Qt binding that is installed.
os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
