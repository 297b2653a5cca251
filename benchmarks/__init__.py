"""Measurements of speed and weight. Run each as `python -m benchmarks.NAME`."""
