"""Exact grading of automata, regex and parsing exercises. The names in `__all__` are the public ones."""

from grader.errors import ExerciseError
from grader.feedback.result import Finding, Result
from grader.kinds.exercise import Exercise
from grader.kinds.grading import grade, solve
from grader.kinds.loading import load_exercise

__all__ = ["Exercise", "ExerciseError", "Finding", "Result", "grade", "load_exercise", "solve"]
