"""Earley's method on text that is not cut beforehand, as Lark runs it by default."""
