"""The page at `/`: plain ES modules in `static/`, which use only the public API."""
