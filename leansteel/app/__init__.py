"""What users touch: the HTTP API, the page, the reports and the command line."""
