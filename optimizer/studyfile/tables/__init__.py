"""Reads CSV tables as spreadsheets save them: designs, catalogues and load cases."""
