"""The commands that answer a question. Each gives its JSON object and its text."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path

from ..core.base.channels import NCE_CHANNELS
from ..core.curves import Curve
from ..core.data.demo import DEMO_SITES, DEMO_STATIONS, DEMO_TERRAIN, demo_inputs
from ..core.engine import facility_of, run_study
from ..core.errors import InputError
from ..core.formats import study_json
from ..core.formats.gis.site_raster import write_site_grid
from ..core.formats.gis_export import check_export_path, export_study
from ..core.formats.overwriting import refuse_overwriting
from ..core.formats.pattern_file import write_pattern
from ..core.formats.report import search_text, study_text
from ..core.formats.saved.edits import StationEdits
from ..core.formats.saved_study import changes_since_saved, read_snapshot, restore, save_study
from ..core.formats.stations import read_stations
from ..core.formats.study_json import Json
from ..core.inputs import Inputs
from ..core.search.open_channels import open_channels
from ..core.search.open_sites import open_sites
from ..core.search.results import Goal
from ..core.study.study import Study
from .arguments import (
    SEVERAL,
    add_inputs,
    add_margin,
    add_proposal,
    protect_inputs,
    read_request,
    terrain_from,
)

Answer = tuple[Json, str]
_CURVES = {"50": Curve.F50_50, "10": Curve.F50_10}
_MOST_DBU = 140
_DEMO_SITES = dict(zip(("colorado", "border", "translator"), DEMO_SITES.values()))
_WANTED_KW = 0.1


def _add_study_options(parser: argparse.ArgumentParser) -> None:
    add_margin(parser)
    parser.add_argument("--export", type=Path, metavar="PATH", help="write .shp, .gpkg, .geojson or .kml")
    parser.add_argument(
        "--save", type=Path, metavar="STUDY.json", help="write a study that the plugin can open"
    )


def _add_study(parser: argparse.ArgumentParser) -> None:
    add_proposal(parser)
    add_inputs(parser)
    _add_study_options(parser)


def _study(args: argparse.Namespace) -> Answer:
    if args.export is not None:
        check_export_path(args.export)
    return _presented(run_study(*read_request(args)), args)


def _add_open(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("saved", type=Path, metavar="STUDY.json")
    parser.add_argument("--stations", **SEVERAL, metavar="FILE", help="newer data to run it on again")
    _add_study_options(parser)


def _open(args: argparse.Namespace) -> Answer:
    protect_inputs(args)
    refuse_overwriting([args.export], [args.saved])
    runs_anew = bool(args.stations) or args.margin is not None
    if runs_anew:
        refuse_overwriting([args.save], [args.saved])
    data = read_snapshot(args.saved)
    study = restore(data, name=str(args.saved))
    edits = None if data.get("edits") is None else StationEdits.from_json(data["edits"])
    if runs_anew:
        study = run_study(study.proposal, _new_inputs(study.inputs, edits or StationEdits(), args))
    changes = changes_since_saved(data, study)
    # A study may be saved over itself only where that loses nothing: its findings are still those in the file.
    if changes:
        refuse_overwriting([args.save], [args.saved])
    answer, text = _presented(study, args, edits)
    return {**answer, "changes": changes}, text + "\n\n" + study_text.changes_text(changes)


def _new_inputs(inputs: Inputs, edits: StationEdits, args: argparse.Namespace) -> Inputs:
    if args.stations:
        stations = read_stations(args.stations)
        protect_inputs(args, *stations.paths)
        inputs = replace(inputs, stations=edits.apply(stations), terrain=terrain_from(args))
    return inputs if args.margin is None else replace(inputs, margin_km=args.margin)


def _add_demo(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--site", choices=_DEMO_SITES, default="colorado")
    _add_study_options(parser)


def _demo(args: argparse.Namespace) -> Answer:
    protect_inputs(args, DEMO_STATIONS, DEMO_TERRAIN)
    inputs = replace(demo_inputs(), margin_km=args.margin or 0.0)
    return _presented(run_study(_DEMO_SITES[args.site], inputs), args)


def _presented(study: Study, args: argparse.Namespace, edits: StationEdits | None = None) -> Answer:
    written = [] if args.export is None else export_study(study, args.export)
    if args.save is not None:
        save_study(study, args.save, edits=edits)
        written.append(args.save)
    return _with_files(study_json.study_json(study), study_text.study_text(study), written)


def _with_files(answer: Json, text: str, paths: list[Path]) -> Answer:
    wrote = "\n".join(f"Wrote {path}" for path in paths)
    return {**answer, "files": list(map(str, paths))}, f"{text}\n\n{wrote}" if paths else text


def _add_contour(parser: argparse.ArgumentParser) -> None:
    add_proposal(parser)
    add_inputs(parser, stations_required=False)
    parser.add_argument("--field", type=float, required=True, metavar="DBU")
    parser.add_argument("--curve", choices=_CURVES, default="50", help="F(50,50), the default, or F(50,10)")


def _contour(args: argparse.Namespace) -> Answer:
    if not 0 <= args.field <= _MOST_DBU:
        raise InputError(f"--field: {args.field:g} dBu is outside 0 to {_MOST_DBU} dBu.")
    proposal, inputs = read_request(args, channel=NCE_CHANNELS[0])
    facility = facility_of(proposal, inputs.terrain)
    contour = facility.contour(args.field, _CURVES[args.curve])
    return study_json.contour_json(contour, facility, inputs), search_text.contour_text(contour)


def _add_channels(parser: argparse.ArgumentParser) -> None:
    add_proposal(parser)
    add_inputs(parser)
    add_margin(parser)


def _channels(args: argparse.Namespace) -> Answer:
    proposal, inputs = read_request(args, channel=NCE_CHANNELS[0], erp_kw=_WANTED_KW)
    channels = open_channels(proposal, inputs)
    answer = {**study_json.channels_json(channels, inputs), "kind": proposal.kind}
    return answer, search_text.channels_text(channels, inputs, has_class=proposal.kind == "station")


def _add_design(parser: argparse.ArgumentParser) -> None:
    _add_channels(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="PATTERN.csv")
    parser.add_argument(
        "--goal", choices=[goal.value for goal in Goal], help="area, unless --bearing is given"
    )
    parser.add_argument("--bearing", type=float, metavar="DEG", help="the true bearing to favor")


def _design(args: argparse.Namespace) -> Answer:
    from ..core.search.design import design_pattern  # scipy.optimize would slow every other command's start

    proposal, inputs = read_request(args, erp_kw=_WANTED_KW)
    goal = Goal(args.goal or (Goal.AREA if args.bearing is None else Goal.BEARING))
    design = design_pattern(proposal, inputs, goal, args.bearing)
    if design.pattern is not None:
        write_pattern(design.pattern, args.out)
    written = [] if design.pattern is None else [args.out]
    answer = {**study_json.design_json(design, inputs), "kind": proposal.kind}
    return _with_files(answer, search_text.design_text(design, inputs), written)


def _add_sites(parser: argparse.ArgumentParser) -> None:
    _add_channels(parser)
    parser.add_argument("--radius", type=float, required=True, metavar="KM")
    parser.add_argument("--cells", type=int, default=100, metavar="N", help="across the raster (default 100)")
    parser.add_argument("--out", type=Path, required=True, metavar="RASTER.tif")


def _sites(args: argparse.Namespace) -> Answer:
    proposal, inputs = read_request(args, erp_kw=_WANTED_KW)
    grid = open_sites(proposal, inputs, radius_km=args.radius, cells=args.cells)
    write_site_grid(grid, args.out)
    answer = {**study_json.sites_json(grid, inputs), "kind": proposal.kind}
    return _with_files(answer, search_text.sites_text(grid, inputs), [args.out])


COMMANDS = (
    ("study", "test a proposal against the rules", _add_study, _study),
    ("contour", "give the distance to a field on each degree", _add_contour, _contour),
    ("channels", "find the maximum power on all twenty channels", _add_channels, _channels),
    ("design", "design a directional pattern that clears", _add_design, _design),
    ("sites", "map the maximum power around a site", _add_sites, _sites),
    ("open", "show a saved study, or run it again on newer data", _add_open, _open),
    ("demo", "study the fictional demo", _add_demo, _demo),
)
