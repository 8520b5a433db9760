"""Benchmarks and independent checks of gwcore. `python -m benchmarks --help` lists the timings."""
