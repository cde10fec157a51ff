"""Collects documents as tests."""
