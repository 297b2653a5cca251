"""The database: its tables, and every change of state of a job."""
