"""The drawings of a report, as the plain SVG that browsers and Qt show alike."""
