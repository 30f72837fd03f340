"""Risk by location: hazard zones and places give a scenario's fatalities and vulnerabilities, and a map."""

from optimizer.risk.location.mechanism import Location

__all__ = ["Location"]
