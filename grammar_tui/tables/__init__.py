"""LL and LR constructions."""
