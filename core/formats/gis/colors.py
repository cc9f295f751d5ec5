"""The colors of maps, after Okabe and Ito's set for color-blind readers, darkened for thin lines and text."""

BLUE = "#0060a8"
VERMILION = "#d55e00"
GREEN = "#00825f"
PURPLE = "#b0508f"
AMBER = "#e69f00"
SKY = "#56b4e9"
YELLOW = "#f0e442"
CRIMSON = "#b3132b"
VIOLET = "#5b3fa8"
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
# By the role of a finding's drawing.
SHOWINGS = {"protected": GREEN, "interfering": PURPLE, "interference": VIOLET, "gained": SKY, "lost": INK}
VERDICTS = {"fail": CRIMSON, "review": AMBER, "pass": GRAY}  # nosec B105
