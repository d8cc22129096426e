"""Marks a student's own table or sets."""
