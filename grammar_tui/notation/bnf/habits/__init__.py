"""Habits of authors, each decided from the whole file and turned into the usual marks."""
