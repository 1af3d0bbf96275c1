"""Long work in the background. docs/jobs.md explains it.

This file imports nothing, so that a job's process starts quickly.
"""
