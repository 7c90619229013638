"""The laboratory's record: certificates, what falls due, standards, traces and the log."""
