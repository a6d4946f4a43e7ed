"""One module for each format. Each fills a draft, and `detection.py` lists them all."""
