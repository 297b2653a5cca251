"""The continuous methods, and the selection of available sections.

They see a structure only through `Evaluator`, and report only through `Watch`.
"""
