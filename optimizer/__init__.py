"""Risk evaluation and ALARP planning. Pure: no database, files, clock or printing."""
