"""Homework with no accounts: a lesson is handed out without its key, and the files of answers are graded."""
