"""Readers of tables: lists of links, matrices and tables of nodes, as text or in a workbook."""
