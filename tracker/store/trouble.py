"""What is said of a database that cannot be used, after its name."""

PATIENCE_SECONDS = 120

NOT_OURS = "is not an ALARP tracker's database, and was left as it is. Name another with --db."
READ_ONLY = "is read-only, so nothing was recorded. Get the right to write to it and its folder, or work on a copy."
FULL = "cannot grow: the disk is full. Nothing was recorded; free some space and try again."
BUSY = f"has been kept busy by someone else for {PATIENCE_SECONDS} seconds. Nothing was recorded; try again."
NEWER = "was written by a newer release. Upgrade alarp-tracker to use it."
