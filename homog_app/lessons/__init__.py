"""What `/learn` teaches. `tests/app/test_lessons.py` holds each claim made here to the core."""
