"""The certificate of a run: its preview, its particulars and the laboratory."""
