"""Plots and diagrams as paths and labels, so that a .tex or an .html file needs no picture file."""
