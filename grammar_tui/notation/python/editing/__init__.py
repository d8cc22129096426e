"""How a PLY or SLY file is edited."""
