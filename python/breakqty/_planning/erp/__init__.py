"""Turns a plan into the figures and the table that one ERP system needs."""
