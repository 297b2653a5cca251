"""The routes of the API, a router to a file."""
