"""The colors of maps, after Okabe and Ito's set for color-blind readers, darkened for thin lines and text."""

BLUE = "#0060a8"
VERMILION = "#d55e00"
GREEN = "#00825f"
PURPLE = "#b0508f"
AMBER = "#e69f00"
SKY = "#56b4e9"
YELLOW = "#f0e442"
CRIMSON = "#b3132b"
INK = "#22262b"
GRAY = "#70767d"
WHITE = "#ffffff"

# By role and kind.
CONTOURS = {
    ("proposal", "protected"): BLUE,
    ("proposal", "interfering"): VERMILION,
    ("neighbor", "protected"): GREEN,
    ("neighbor", "interfering"): PURPLE,
    ("licensed", "protected"): GRAY,
    ("licensed", "interfering"): GRAY,
}
VERDICTS = {"fail": CRIMSON, "review": AMBER, "pass": GRAY}  # nosec B105
