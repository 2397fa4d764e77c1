"""Text and files to values, and back.

Every reader is built from the same stages: `intake` decodes bytes, `tidy` removes what word processors and
LaTeX add, `tables` finds the table, and `symbols` splits text into the exercise's symbols.
"""
