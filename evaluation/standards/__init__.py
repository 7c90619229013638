"""The standards: planning their use before a run, and their models with a budget after it."""
