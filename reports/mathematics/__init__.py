"""Fitting mathematics to a page: measuring it, breaking it into lines, and setting out steps."""
