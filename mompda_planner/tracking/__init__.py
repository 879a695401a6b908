"""What has been announced and reported, as every node keeps it."""
