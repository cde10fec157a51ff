"""Showing checked work: LaTeX, PDF, HTML, Markdown, the terminal and JSON."""
