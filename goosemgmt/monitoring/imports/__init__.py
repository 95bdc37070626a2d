"""Importing a table in whatever shape its owner keeps it: upload, preview, correct, confirm.

Start at `services.preview`, which takes a file through these steps:

1. `layout` finds the header and the rows of data on a sheet.
2. `guessing` works out a `mapping.Mapping`: which table the file holds, and the role, unit and
   series of each column. The user's corrections take priority. `vocabulary` has the known words.
3. `validation` checks that the mapping is complete and consistent.
4. `reading` turns the rows into proposals, which `monitoring.services` compares with stored data.

`services.confirm` then writes them. `background` hands a large file to a job, `summary` is the
preview as pages and the API show it, and `controls` are the inputs that correct the mapping.
"""
