"""The web service: thin routes over the operations of grader.store."""
