"""Benchmarks, each beside a peer in the same run:  python -m tests.bench [SUITE...]"""
