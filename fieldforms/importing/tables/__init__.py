"""Finding a file's table, and what its columns mean."""
