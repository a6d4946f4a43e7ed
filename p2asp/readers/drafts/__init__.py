"""What all formats share: jobs as a file gave them, and how they become an instance."""
