"""Grading a whole class from files, and the grade layouts that learning platforms import."""
