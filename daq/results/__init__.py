"""What is made of a stored run: results, amendments, exports, certificates and histories."""
