"""Which part of the manual explains each page and dialog of the window."""

KEYS = "operator/keyboard.md"
ALARM = "operator/troubleshooting.md#the-band-is-red"
MESSAGE = "operator/troubleshooting.md"

PAGES = {
    "Start": "operator/README.md",
    "Set-up": "operator/next-gauge.md",
    "Bench": "metrologist/editors.md#the-bench",
    "Protocol": "metrologist/editors.md#the-protocol",
    "Run": "operator/watch.md",
    "Replay": "operator/find-again.md#replay-a-run",
    "Results": "operator/results.md",
    "Certificate": "operator/certificate.md",
    "History": "operator/find-again.md#see-how-a-gauge-has-drifted",
    "Comparison": "metrologist/editors.md#a-comparison",
    "Laboratory": "operator/certificate.md#approve-a-certificate",
}

BY_HAND, MONITOR = "operator/by-hand.md", "operator/by-hand.md#watch-a-bench-without-moving-it"
RESUME = "operator/resume.md"

BANDS = {
    "Needs you": "operator/prompts.md",
    "Paused": "operator/step-in.md#pause-the-run",
    "By hand": BY_HAND,
    "Monitoring": MONITOR,
    "Complete": PAGES["Results"],
    "Aborted": RESUME,
    "Interrupted": RESUME,
    "Made safe": RESUME,
    "ALARM": ALARM,
    "FAILED": ALARM,
    "NOT SAFE": ALARM,
}
"""By the band's word, for the page Run."""

TITLES = {
    "Work a bench by hand": BY_HAND,
    "Monitor a bench": MONITOR,
    "Repeat": "operator/step-in.md#measure-a-point-again",
    "Skip": "operator/step-in.md#skip-a-step",
    "Add the note": "operator/step-in.md#add-a-note",
    "Make the bench safe": "operator/step-in.md#make-the-bench-safe",
    "Stop the run and close?": "operator/step-in.md#stop-the-run",
    "Abandon the run": "operator/resume.md#give-a-run-up",
    "Withdraw the exclusion": "operator/results.md#leave-out-a-reading",
    "Withdraw": "operator/certificate.md#replace-or-withdraw-a-certificate",
    "Take out of use": "metrologist/laboratory-standards.md",
}
"""Of pages and dialogs whose class serves several ends."""

DIALOGS = {
    "StartDialog": "operator/next-gauge.md#start-the-run",
    "TypeDialog": "operator/next-gauge.md#add-a-new-type-of-gauge",
    "ForeseenDialog": "metrologist/foreseen-uncertainty.md",
    "RetypeDialog": "operator/prompts.md#put-right-a-wrong-reading",
    "SafeDialog": "operator/resume.md#make-the-bench-safe-first",
    "ResumeDialog": "operator/resume.md#resume-the-run",
    "CallSettings": "operator/leave-the-desk.md",
    "LeakDialog": "operator/by-hand.md#test-for-a-leak",
    "CorrectionDialog": "operator/results.md#correct-a-typed-value",
    "ExclusionDialog": "operator/results.md#leave-out-a-reading",
    "JobDialog": "operator/certificate.md#add-missing-details",
    "_IssueDialog": "operator/certificate.md#issue-a-numbered-certificate",
    "ApproveDialog": "operator/certificate.md#approve-a-certificate",
    "LaboratoryDialog": "metrologist/certificates.md#the-laboratorys-settings",
    "CreateDialog": "metrologist/laboratory.md",
    "RegisterDialog": "metrologist/laboratory-standards.md",
    "ProbeDialog": "metrologist/real-bench.md#1-probe-each-instrument",
    "TableDialog": "reference/tables.md",
    "FormDialog": "metrologist/proficiency-tests.md#collecting-results",
}
"""By the name of its class. Any other dialog is explained with its page."""
