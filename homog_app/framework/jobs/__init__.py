"""Long work in the background. docs/developing/jobs.md explains it.

This file imports nothing, so that a job's process starts quickly.
"""
