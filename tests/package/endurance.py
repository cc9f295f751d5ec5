"""Runs inside QGIS: studies and imports on several threads at once, while the dock studies and the map draws."""

from dataclasses import replace
from pathlib import Path

from support.qgis_driver import wait_until


def run(app, rounds, stations, projected_dem, base_urls):
    workbench = app.load_plugin().open()
    from nce_contours.core.data.demo import DEMO_SITES, demo_inputs
    from nce_contours.core.database import import_stations
    from nce_contours.core.engine import run_study
    from nce_contours.core.formats.stations import read_stations
    from nce_contours.core.terrain.sources import open_terrain
    from nce_contours.ui.support.network import QgisFetcher

    state, database, inputs = workbench.state, app.folder / "stations.sqlite", demo_inputs()
    workbench.dock.commands.start_demo()
    answers = []
    for number in range(rounds):
        # A new site, file date and cache each round, so that every round reads and downloads.
        proposal = replace(DEMO_SITES["Colorado"], lat=37.5 + number / 1000)
        Path(projected_dem).touch()
        cache_dir = app.folder / f"cache{number}"

        def study(paths, progress, proposal=proposal, cache_dir=cache_dir):
            terrain = open_terrain(paths, QgisFetcher(), cache_dir, base_urls=base_urls)
            return run_study(proposal, replace(inputs, terrain=terrain), progress).facility.haat_m

        def reimport(progress):
            import_stations([Path(stations)], database, progress)
            return len(read_stations([database]).stations)

        works = {
            "projected": lambda progress, study=study: study([projected_dem], progress),
            "downloaded": lambda progress, study=study: study([], progress),
            "imported": reimport,
        }
        answer = {}
        for lane, work in works.items():

            def keep(value, lane=lane, answer=answer):
                answer[lane] = value

            state.tasks.run(lane, lane, work, keep, keep)
        state.current.edit(site=(proposal.lat, proposal.lon))
        wait_until(lambda: not state.tasks.is_busy() and state.current.settled)
        answers.append({**answer, "lat": proposal.lat, "dock": state.current.study.facility.haat_m})
    app.unload_plugin()
    return answers
