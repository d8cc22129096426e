"""The immutable grammar and what every other package shares."""
