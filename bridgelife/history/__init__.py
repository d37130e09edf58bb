"""The inspection history, left in DuckDB, and the queries that reduce it to what models read."""
