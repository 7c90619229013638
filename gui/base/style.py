"""The style sheet. Its variables are the theme's colours, and a widget picks a look by its role."""

from string import Template

SHEET = Template("""
QToolTip { color: $text; background: $surface; border: 1px solid $border; padding: 4px; }
QSplitter::handle { background: transparent; }

QPushButton {
    background: $surface; border: 1px solid $border; border-radius: 5px; padding: 5px 14px;
}
QPushButton:hover, QPushButton:checked { background: $accent_tint; }
QPushButton:focus { border: 2px solid $accent; padding: 4px 13px; }
QPushButton[role="primary"] {
    background: $accent; color: $on_accent; border-color: $accent; font-weight: 600;
}
QPushButton[role="primary"]:focus { border-color: $text; }
QPushButton[role="danger"] { color: $bad; border-color: $bad; font-weight: 600; }
QPushButton[role="danger"]:hover { background: $bad_tint; }
QPushButton:disabled { background: $window; color: $disabled; border-color: $border; }
QPushButton::menu-indicator { subcontrol-position: right center; right: 3px; }

QLineEdit { background: $surface; border: 1px solid $border; border-radius: 4px; padding: 4px; }
QLineEdit:focus { border-color: $accent; }
QLineEdit:disabled { background: $window; }
QLineEdit[role="invalid"] { border-color: $bad; background: $bad_tint; }

QLabel[role="title"] { font-size: 20px; font-weight: 600; }
QLabel[role="heading"] { font-size: 14px; font-weight: 600; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="good"] { color: $good; }
QLabel[role="warning"] { color: $warning; }
QLabel[role="error"] { color: $bad; }
QLabel[role="notice"] { background: $warning_tint; border-radius: 5px; padding: 6px 10px; }
QLabel[role="simulated"] {
    background: $simulated; color: $on_accent; border-radius: 4px; padding: 3px 10px;
    font-weight: 700;
}
QFrame[role="notice"] { background: $warning_tint; border-radius: 6px; }
QFrame[role="card"] { background: $surface; border: 1px solid $border; border-radius: 6px; }

QTableView, QTreeView, QListView, QPlainTextEdit, QTextEdit { border: 1px solid $border; }
QTableView { gridline-color: $window; }
QHeaderView { background: $surface; }
QHeaderView::section {
    background: $surface; color: $muted; border: none; border-bottom: 1px solid $border;
    border-right: 1px solid $window; padding: 4px 3px;
}
QScrollBar { background: transparent; border: none; }
QAbstractScrollArea::corner { border: none; }
QScrollBar:vertical { width: 11px; }
QScrollBar:horizontal { height: 11px; }
QScrollBar::handle { background: $border; border-radius: 3px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 24px; }
QScrollBar::handle:horizontal { min-width: 24px; }
QScrollBar::handle:hover { background: $muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {
    background: $surface; border: 1px solid $disabled; border-radius: 2px;
}
QTabWidget::pane { border: none; }
QTabBar::tab {
    color: $muted; padding: 6px 12px; border-bottom: 2px solid transparent; margin-bottom: 4px;
}
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:focus { background: $accent_tint; }
QProgressBar[role="thin"] { background: $border; border: none; border-radius: 3px; }
QProgressBar[role="thin"]::chunk { background: $accent; border-radius: 3px; }

#navigation { background: $surface; border-right: 1px solid $border; }
#navigation QPushButton[role="page"] {
    border: none; border-left: 3px solid transparent; border-radius: 0; padding: 8px 12px;
    text-align: left;
}
#navigation QPushButton[role="page"]:checked { border-left-color: $accent; font-weight: 600; }
#navigation QPushButton[role="page"]:focus { text-decoration: underline; }

#verdict { background: $surface; border: 1px solid $border; border-radius: 6px; }
#verdict[role="in"] { background: #1c7a3c; border-color: #1c7a3c; }
#verdict[role="out"] { background: #c5221a; border-color: #8e1610; }
#verdict QLabel[role="in"], #verdict QLabel[role="out"] { color: #ffffff; }

#safe {
    background: #c5221a; color: #ffffff; border: 3px solid #ffc62e; border-radius: 10px;
    font-size: 16px; font-weight: 700; padding: 12px 0;
}
#safe:hover { background: #8e1610; }

#banner { background: $surface; border: 1px solid $border; border-radius: 8px; }
#banner[role="held"] { background: $accent_tint; border-color: $accent; }
#banner[role="done"] { background: $good_tint; border-color: $good; }
#banner[role="refused"] { background: $warning_tint; border-color: $warning; }
#banner[role="call"] { background: #ffc62e; border-color: #c79100; }
#banner[role="alarm"] { background: #c5221a; border-color: #8e1610; }
#banner QLabel[role="call"] { color: #1b1600; }
#banner QLabel[role="alarm"] { color: #ffffff; }
#line { border-radius: 4px; padding: 2px 8px; background: #59616b; color: #ffffff; }
#line[role="vented"] { background: #1c7a3c; }
#line[role="pumped"] { background: #1b5fb0; }
#line[role="pressed"] { background: #241400; color: #ffb020; border: 2px solid #ffb020; }
#banner QLineEdit { font-size: 18px; }
#banner QPushButton[role="answer"] { font-size: 16px; font-weight: 600; padding: 8px 16px; }
#banner QPushButton[role="answer"]:focus { border: 3px solid $accent; padding: 6px 14px; }
""")
