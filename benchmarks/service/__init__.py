"""The service under load, on real PostgreSQL, Redis and Celery."""
