"""The problem document: its text, its fields and its units."""
