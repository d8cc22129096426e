"""The C and C++ of a flex file, read for what it does with a match."""
