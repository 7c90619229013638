"""What the bench and protocol pages share: the outline, the file and the running check."""
