"""Names the files of tools that we do not read."""
