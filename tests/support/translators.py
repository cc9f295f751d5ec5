"""Translators on made-up terrain."""

from support.synthetic import KANSAS, proposal

OHIO = (39.0, -83.5)


def translator(at=KANSAS, erp_kw=0.25, **fields):
    height = {} if {"rcamsl_m", "agl_m", "haat_m"} & set(fields) else {"agl_m": 30.0}
    return proposal(at, erp_kw=erp_kw, kind="translator", **height, **fields)


def finding(result, rule):
    """The one finding whose citation begins with `rule`."""
    (found,) = (each for each in result.findings if each.rule.startswith(rule))
    return found


def sheet(found, key):
    """A worksheet's rows, as dictionaries."""
    (worksheet,) = (each for each in found.details.worksheets if each.key == key)
    return [dict(zip((heading.key for heading in worksheet.headings), row)) for row in worksheet.rows]
