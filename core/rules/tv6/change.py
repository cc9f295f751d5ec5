"""What a change to an existing station does to its interference with TV channel 6 (47 CFR 73.525(b))."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...contours.placed import Placed
from ...contours.traced_area import sample_points
from ...contours.tv_interference import Interference
from ...study.authorization import Grant
from ...study.context import Context
from .polarization import CITY_FACTOR, RURAL_FACTOR, equivalent_db, keeps_polarization

_SAME_DB = 1e-6


class Change:
    """The `proposed` interference against the `licensed`. Gains and onsets are as `Interference` has them.

    A record that gives no polarization is taken to have the proposal's. Where the site and the polarization are alike,
    both get the same allowance for it. Otherwise the licensed one gets the allowance that makes its area least.
    """

    def __init__(self, context: Context, grant: Grant, proposed: Interference) -> None:
        self.proposed = proposed
        polarization = grant.record.polarization or context.proposal.polarization
        placed = Placed.in_plane(grant.facility, context.site.plane)
        self.licensed = replace(proposed, fm=placed, with_directivity=polarization[0] > 0)
        self.is_alike = not placed.at and keeps_polarization(context.proposal, grant.record)
        self._licensed_db = equivalent_db(polarization, CITY_FACTOR if self.is_alike else RURAL_FACTOR)
        # An unfiled pattern that is kept is the same on both sides, whatever it is.
        self._shares_unknowns = (
            not placed.at
            and context.authorization.shares_pattern_with(grant)
            and grant.facility.highest_haats_m is grant.facility.haats_m
        )

    @property
    def licensed_reach_km(self) -> float:
        """How far from the proposal's site the licensed area could reach."""
        return abs(self.licensed.fm.at) + self.licensed.reach_km(self._licensed_db)

    def first_new_onset_db(self, within_km: float) -> float:
        """The least gain at which any place this near the site could get new interference.

        The licensed area's edge lies between the points tried, so any rise of the field in the area counts as new.
        """
        near_km = max(abs(self.proposed.tv.at) - self.proposed.service.reach_km, 0.0)
        around, along_edge = sample_points(min(near_km, within_km), within_km), self.proposed.edge_points()
        points = np.concatenate([around.ravel(), along_edge.ravel()])
        return float(np.maximum(self.proposed.onsets_db(points), self._rising_from_db(points)).min())

    def at(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The gain at which each point could get new interference, and whether it surely has some now."""
        suffers_now = self.licensed.sure_onsets_db(points) <= self._licensed_db
        onsets_db = np.maximum(self.proposed.onsets_db(points), self._rising_from_db(points))
        return np.where(suffers_now, np.inf, onsets_db), suffers_now

    def _rising_from_db(self, points: np.ndarray) -> np.ndarray:
        """The gain above which a viewer at each point could hear more of the FM station than now."""
        before_dbu = np.array(self.licensed.heard_dbu(points, at_least=not self._shares_unknowns))
        room_db = (before_dbu - np.array(self.proposed.heard_dbu(points))).min(axis=0)
        return np.asarray(room_db + self._licensed_db + _SAME_DB)
