"""File formats. Each module turns one of them into grids of raw cells."""
