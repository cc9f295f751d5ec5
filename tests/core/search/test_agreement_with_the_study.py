"""Whatever the market, a search's answer is one that the whole study accepts."""

import os
from dataclasses import replace

import numpy as np
import pytest

from nce_contours.core.cfr.kind import Scope
from nce_contours.core.engine import run_study
from nce_contours.core.power.max_power import doubt_of
from nce_contours.core.rules import registry
from nce_contours.core.search.design import design_pattern
from nce_contours.core.search.open_channels import open_channels
from nce_contours.core.search.open_sites import open_sites
from nce_contours.core.study.context import Context
from nce_contours.core.study.limits import Cause, Limit
from nce_contours.core.study.rule import Rule
from support.markets import SITES, further_market, market
from support.synthetic import inputs, proposal

SEEDS = range(63 * int(os.environ.get("NCE_MORE_CASES", "1")))
every_market = pytest.mark.parametrize("market", [market, further_market])


def studied(asked, data, **changes):
    return run_study(asked.changed(**changes), data, with_max_power=False, reported_km=5)


def assert_accepted(result, said, seed):
    assert result.verdict.value != "fail", (seed, result.reason)
    for finding in result.findings:
        assert finding.verdict.value == "pass" or doubt_of(finding) in said, (seed, finding.message, said)


def assert_site_accepted(there, data, grid, is_estimated, seed):
    """Each rule that asks for review at the place has said so, in the study's words or by a caution of its own."""
    context = Context.prepare(there, data, reported_km=0)
    for rule in (rule for rule in registry.RULES if rule.scope in there.station_kind.scopes):
        for finding in registry.findings_of(context, [rule]):
            assert finding.verdict.value != "fail", (seed, finding.message)
            if (
                finding.verdict.value == "review"
                and not is_estimated
                and doubt_of(finding) not in grid.estimate
            ):
                cautions = (
                    rule.cautions(context, context.places, np.array([there.erp_kw])) if rule.cautions else ()
                )
                assert any(each.phrase in grid.estimate for each in cautions), (
                    seed,
                    finding.message,
                    grid.estimate,
                )


def assert_margin_kept(result, seed):
    """None is kept by a licensed or waived overlap, nor from the part of a contour that lies over the lake."""
    if result.proposal.existing is None and result.proposal.lat != pytest.approx(
        SITES["by a lake"][0], abs=1
    ):
        kept = [
            each
            for each in result.overlaps
            if not (each.pairing.waiver_rule and each.verdict.value == "review")
        ]
        assert all(overlap.clearance_km >= result.inputs.margin_km for overlap in kept), seed


@every_market
def test_the_maximum_power(market):
    verdicts = []
    for seed in SEEDS:
        asked, data = market(seed)
        most = run_study(asked, data).max_power
        if most.erp_kw:
            result = studied(asked, data, erp_kw=most.erp_kw)
            assert_accepted(result, most.estimate, seed)
            assert_margin_kept(result, seed)
            verdicts.append(result.verdict.value)
        else:
            # The limits alone must find the answer: the full study that follows them only adds doubts.
            assert most.rule == "73.515" or "another rule is broken" not in most.reason, (seed, most.reason)
    assert verdicts.count("pass") >= 8 and verdicts.count("review") >= 8


@every_market
def test_open_channels(market):
    checked = 0
    for seed in SEEDS[::8]:
        asked, data = market(seed)
        for each in open_channels(asked, data)[seed % 3 :: 3]:
            if each.max_power.erp_kw:
                result = studied(asked, data, channel=each.channel, erp_kw=each.max_power.erp_kw)
                assert_accepted(result, each.max_power.estimate, seed)
                assert each.verdict is result.verdict
                checked += 1
    assert checked >= 20


@every_market
@pytest.mark.slow
def test_designs(market):
    checked = 0
    for seed in SEEDS[::2]:
        asked, data = market(seed)
        design = design_pattern(asked, data)
        if design.pattern is not None:
            result = studied(asked, data, erp_kw=design.erp_kw, pattern=design.pattern, rotation_deg=0.0)
            assert_accepted(result, design.estimate, seed)
            assert_margin_kept(result, seed)
            checked += 1
    assert checked >= 12


@every_market
@pytest.mark.slow
def test_open_sites(market):
    checked = 0
    for seed in SEEDS[1::2]:
        asked, data = market(seed)
        grid = open_sites(asked, data, radius_km=25, cells=5)
        for row, column in np.argwhere(grid.max_erps_kw > 0)[seed % 4 :: 4]:
            lat, lon = grid.center(row, column)
            erp_kw = float(f"{grid.max_erps_kw[row, column]:.5g}")
            there = asked.changed(lat=lat, lon=lon, agl_m=grid.agl_m, erp_kw=erp_kw)
            assert_site_accepted(there, data, grid, grid.estimated[row, column], seed)
            assert_margin_kept(studied(there, data), seed)
            checked += 1
    assert checked >= 40


@every_market
@pytest.mark.slow
def test_less_power_never_gives_a_worse_verdict(market):
    """But for the rules that ask for more: a class minimum, community coverage, and keeping a Class D move minor."""
    minimums, improved = {"73.511(a)", "73.211(a)", "73.504(b)", "73.512(c)", "73.515"}, 0
    for seed in SEEDS:
        asked, data = market(seed)
        severities = [
            max(
                f.verdict.severity
                for f in studied(asked, data, erp_kw=erp_kw).findings
                if f.rule not in minimums
            )
            for erp_kw in asked.erp_kw * np.array([0.1, 0.83, 1, 1.5, 4])
        ]
        assert severities == sorted(severities), seed
        improved += severities[0] < severities[-1]
    assert improved >= 15


@pytest.fixture
def one_kilowatt_rule(monkeypatch):
    def limits(context, places):
        yield Limit(Cause("Made-up cap", "73.999", "That is the cap."), most_kw=1.0)

    monkeypatch.setattr(registry, "RULES", [*registry.RULES, Rule(Scope.EVERY_STATION, limits=limits)])


def search_answers(asked, data):
    return {
        run_study(asked, data).max_power.erp_kw,
        *(each.max_power.erp_kw for each in open_channels(asked, data)),
        design_pattern(asked, data).erp_kw,
        float(np.nanmax(open_sites(asked, data, radius_km=5, cells=3).max_erps_kw)),
    }


def test_with_no_neighbors_every_search_reaches_the_class_limit():
    assert search_answers(proposal(agl_m=60), inputs()) == {100}


def test_a_new_rule_binds_the_study_and_every_search(one_kilowatt_rule):
    asked, data = proposal(agl_m=60), inputs()
    assert search_answers(asked, data) == {1}
    assert run_study(asked, data).max_power.rule == "73.999"
    assert [studied(asked, data, erp_kw=erp_kw).verdict.value for erp_kw in (1, 1.05)] == ["pass", "fail"]


def test_a_new_rule_binds_in_any_market(one_kilowatt_rule):
    capped = 0
    for seed in SEEDS[::3]:
        asked, data = market(seed)
        asked = replace(asked, existing=None)
        answers = run_study(asked, data).max_power.erp_kw, design_pattern(asked, data).erp_kw
        assert max(answers) <= 1, seed
        capped += max(answers) == 1
    assert capped >= 3
