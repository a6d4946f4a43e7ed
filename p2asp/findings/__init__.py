"""What a result shows about its plan, as numbers that the checker has confirmed."""
