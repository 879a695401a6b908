"""The algorithms that the paper compares DMOEA-εC with."""
