"""Calls to other systems, made apart from grading so that a slow one delays no student."""
