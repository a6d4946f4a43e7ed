"""Tables of jobs or of edges, whether they came from delimited text or from a workbook."""
