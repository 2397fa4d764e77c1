"""Grading stored submissions, in a local pool of processes or in Celery workers."""
