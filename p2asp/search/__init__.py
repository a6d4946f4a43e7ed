"""The one search for the best schedule. stages.py gives its outline, and efforts.py its efforts."""
