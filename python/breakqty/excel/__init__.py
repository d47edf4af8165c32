"""breakqty in Excel. The worksheet functions are in `breakqty.excel.functions`."""
