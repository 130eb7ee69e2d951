"""Reading a text as a file, and comparing the result."""

import io
import warnings

import numpy as np
import openpyxl

import unsicher as us


def read(content, **options):
    return us.read_table(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def read_doubting(content, **options):
    """The table, and the text of its warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        table = read(content, **options)
    assert all(warning.category is us.TableWarning for warning in caught)
    return table, "\n".join(str(warning.message) for warning in caught)


def labels(table):
    """Each column as "name" or "name|unit"."""
    units = [getattr(column, "unit", None) for column in table]
    return [f"{name}|{unit}" if unit else name for name, unit in zip(table.columns, units, strict=True)]


def assert_rows(table, expected):
    columns = [column.tolist() if isinstance(column, np.ndarray) else column.value.tolist() for column in table]
    np.testing.assert_equal([list(row) for row in zip(*columns, strict=True)], expected)


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
