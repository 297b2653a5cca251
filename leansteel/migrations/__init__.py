"""Alembic migrations, run by `leansteel.store.migrate`."""
