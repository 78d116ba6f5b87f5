"""External databases: large tables of records that rules look up without loading them.

`sources` reads records, `build` writes them to a file, `sqlite` and `postgres` look them up, `files` keeps a
declared file up to date, and `registry` answers Prolog. Importing this package loads no database library.
"""
