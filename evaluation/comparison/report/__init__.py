"""An outcome as JSON, tables, plots and documents, and checked against printed figures."""
