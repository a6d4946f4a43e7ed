"""What every command needs from the running process: its clock, its memory and safe writes."""
