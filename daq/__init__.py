"""Bench and protocol files, the sequencer, the run file, replay and the command line."""
