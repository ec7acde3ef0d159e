"""Reads bid tables as people save them: bytes to rows, rows to columns, columns to auctions."""
