"""The pages for students and instructors: Jinja templates over the same operations as the REST API."""
