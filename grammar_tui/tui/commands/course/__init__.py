"""The commands of a course: practising, and marking homework."""
