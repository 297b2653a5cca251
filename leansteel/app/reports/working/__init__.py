"""How each check came out, as formulas with their numbers substituted."""

from leansteel.app.reports.working.steps import Working

__all__ = ["Working"]
