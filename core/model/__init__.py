"""Plain data: networks, settings, findings, results and units."""
