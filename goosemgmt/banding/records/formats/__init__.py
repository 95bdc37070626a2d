"""Reading and writing files of band records. Nothing here touches the database.

The Bird Banding Laboratory's files: start at `lab_files`, which uses `layouts` for the headings,
`cells` and `regions` for the values, and `individuals` for files with a row for each bird.
`gamebirds` writes them back.

Program MARK's files: start at `mark`, which uses `mark_syntax`. `mark_export` writes them.
"""
