"""LMS dumps of fictional stations."""

import io
import zipfile

from support.lms_columns import COLUMNS

CARDIOID = [(azimuth, round(0.2 + 0.8 * abs(180 - azimuth) / 180, 3)) for azimuth in range(0, 360, 10)]
STAMP = "2026-09-07 16:07:46.422"


def record(columns, values):
    return "|".join([str(values.get(column, "")) for column in columns]) + "|^|\n"


def facility_row(facility_id, call, status="LICEN", service="FM", channel=205, license="", **more):
    return {
        "active_ind": "Y", "facility_id": facility_id, "callsign": call, "facility_status": status,
        "service_code": service, "channel": channel, "community_served_city": "TRINIDAD",
        "community_served_state": "CO", "license_filing_id": license and f"F{license}",
        "latest_filing_version_id": license, "create_ts": STAMP, "last_update_ts": STAMP, **more,
    }  # fmt: skip


def filing_rows(
    key, facility_id, authority="L", purpose="L2C", state="GRA", active="Y", service="FM", channel=205,
    date="2020-01-01", site=(37, 10, 30.0, 104, 30, 15.5), erp=(3.0, 3.0), amsl=(2100.0, 2100.0),
    haat=(100.0, 100.0), antenna="NDIR", rotation="", pattern=(), **more,
):  # fmt: skip
    """Each table's rows for one filing. `more` sets any column by name, in whichever tables have it."""
    rows = [
        ("license_filing_version", {
            "active_ind": active, "auth_type_code": authority, "current_status_code": state,
            "filing_version_id": key, "license_filing_id": f"F{key}", "purpose_code": purpose,
            "service_code": service, "status_date": f"{date} 00:00:00.0",
        }),
        ("application_facility", {
            "active_ind": "Y", "afac_application_id": key, "afac_channel": channel, "country_code": "US",
            "afac_community_city": "TRINIDAD", "afac_community_state_code": "CO", "station_class_code": "A",
            "afac_facility_id": facility_id, "licensee_name": "EXAMPLE COLLEGE", "afac_facility_record_id": key,
        }),
        ("application", {"aapp_application_id": key, "aapp_file_num": key[-10:], "aapp_receipt_date": STAMP}),
    ]  # fmt: skip
    if site:
        angles = [f"aloc_{axis}_{part}" for axis in ("lat", "long") for part in ("deg", "mm", "ss")]
        rows += [
            ("app_location", {
                **dict(zip(angles, site)), "aloc_lat_dir": "N", "aloc_long_dir": "W", "aloc_active_ind": "Y",
                "aloc_aapp_application_id": key, "aloc_loc_record_id": f"L{key}", "aloc_valid_ind": "N",
                "aloc_create_ts": STAMP, "aloc_last_update_ts": STAMP,
            }),
            ("app_antenna", {
                "aant_active_ind": "Y", "aant_aloc_loc_record_id": f"L{key}", "aant_antenna_record_id": f"A{key}",
                "aant_antenna_type_code": antenna, "aant_rotation_deg": rotation, "aant_horiz_rc_amsl": amsl[0],
                "aant_vert_rc_amsl": amsl[1], "aant_horiz_rc_haat": haat[0], "aant_vert_rc_haat": haat[1],
                "aant_create_ts": STAMP, "aant_last_update_ts": STAMP,
            }),
            ("app_antenna_frequency", {
                "aafq_aant_antenna_record_id": f"A{key}", "aafq_active_ind": "Y", "aafq_horiz_erp_kw": erp[0],
                "aafq_vert_erp_kw": erp[1], "aafq_create_ts": STAMP, "aafq_last_update_ts": STAMP,
            }),
        ]  # fmt: skip
    rows = [
        (table, {"create_ts": STAMP, "last_update_ts": STAMP, **values, **more}) for table, values in rows
    ]
    owner = {"aafv_aant_antenna_record_id": f"A{key}", "aafv_addl_azimuth_ind": "N"}
    points = [{**owner, "aafv_azimuth": azimuth, "aafv_field_value": field} for azimuth, field in pattern]
    return rows + [("app_antenna_field_value", point) for point in points]


class Dump:
    """`columns` and `rows` can be changed freely before the dump is written."""

    def __init__(self):
        self.columns = {table: list(columns) for table, columns in COLUMNS.items()}
        self.rows = {table: [] for table in COLUMNS}

    def facility(self, *args, **more):
        self.rows["facility"].append(facility_row(*args, **more))
        return self

    def filing(self, *args, **more):
        for table, values in filing_rows(*args, **more):
            self.rows[table].append(values)
        return self

    def station(self, facility_id, call, **more):
        """A licensed facility and its license."""
        shared = {name: more[name] for name in ("service", "channel") if name in more}
        self.facility(facility_id, call, license=f"lic{facility_id}", **shared)
        return self.filing(f"lic{facility_id}", facility_id, **more)

    def files(self):
        return {
            f"{table}.dat": "".join(
                record(columns, values) for values in (dict(zip(columns, columns)), *self.rows[table])
            ).encode()
            for table, columns in self.columns.items()
        }

    def folder(self, path):
        path.mkdir(parents=True, exist_ok=True)
        for name, content in self.files().items():
            (path / name).write_bytes(content)
        return path

    def zipped(self):
        return zipped(self.files())


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def small_dump():
    """One plain station, one directional, and one on TV channel 6."""
    dump = (
        Dump()
        .station(1, "KZZA")
        .station(2, "KZZB", antenna="DRL", rotation=90, pattern=CARDIOID, channel=207)
    )
    return dump.station(3, "KZZC-LD", service="LPD", channel=6, erp=("", ""), aafq_power_erp_kw=3)
