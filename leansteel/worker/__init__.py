"""Running jobs: the Celery task, the processes around it, and the settings that they share with the API."""
