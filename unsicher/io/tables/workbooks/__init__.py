"""Workbooks, down to the rows of one sheet."""
