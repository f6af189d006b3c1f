"""A juvenile camp, and ways to read a document."""

import datetime as dt

CAMP = '[[sites]]\ncode = "camp"\nrole = "juvenile"\n'
LOG = "site,date,stage,brood_year,tag_code,tagged\ncamp,2013-05-01,smolt,2008,040101,20000\n"
DAY = dt.date(2021, 6, 10)


def said(found, level=None):
    """The text of each message, by its code."""
    words = {}
    for one in found["messages"]:
        if level in (None, one["level"]):
            words[one["code"]] = f"{words.get(one['code'], '')} {one['text']}".strip()
    return words


def row_of(found, name, **key):
    (row,) = (row for row in found["tables"][name] if key.items() <= row.items())
    return row
