"""The report: a result becomes a `Document`, which is written as HTML here and as PDF by the plugin."""
