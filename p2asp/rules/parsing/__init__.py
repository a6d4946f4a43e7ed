"""Reads rule files with clingo's parser. It can crash or hang, so all this runs in its process."""
