"""The colours that the map, the review dock and the report share."""

RED, AMBER, BLUE, PURPLE, GREEN, BROWN = "#d7191c", "#eda012", "#1769aa", "#9a5fc0", "#2a9d78", "#b4500f"
INK, WHITE, SLATE, GREY = "#1d2b36", "#ffffff", "#6b8296", "#b4b4b4"
