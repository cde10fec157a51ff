"""Checked derivations, exact answers and marking for Poisson processes and queues."""
