"""The question language: statements, units, and the solver that the topics plug into."""
