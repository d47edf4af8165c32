"""From any export to typed order lines: files, then tables, then cells."""
