"""What every folder needs: errors, units, schemas, and the reading and writing of files."""
