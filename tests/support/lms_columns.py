"""The LMS tables' columns. The first six are the FCC's whole headers; the rest hold the columns that are known."""

_COLUMNS = {
    "facility": (
        "active_ind atsc3_ind authorizing_act callsign callsign_effective_date channel channel_sharing_ind "
        "community_served_city community_served_state create_ts digital_operation expiration_date "
        "facility_id facility_status facility_type facility_uuid facility_zone_code frequency "
        "last_update_ts latest_filing_version_id license_filing_id network_affiliation nielsen_dma_rank "
        "primary_station satellite_tv_ind service_code station_type status_date tsid_dtv tsid_ntsc "
        "tv_virtual_channel "
    ),
    "license_filing_version": (
        "active_ind auth_type_code create_ts current_status_code discriminator_code filing_version_id "
        "last_update_ts license_filing_id original_auth_type_code original_purpose_code "
        "prev_filing_version_id processing_status purpose_code ref_filing_version_id service_code "
        "status_date sub_purpose_code "
    ),
    "application_facility": (
        "active_ind afac_application_id afac_channel afac_community_city afac_community_state_code "
        "afac_facility_id afac_facility_record_id afac_facility_type afac_facility_type_change_ind "
        "afac_facility_zone_code afac_license_filing_id afac_primary_station_facility_id afac_station_type "
        "afac_tsid_dtv afac_tsid_ntsc afac_tv_virtual_channel am_ant_mode_critical_ind "
        "am_ant_mode_daytime_ind am_ant_mode_nighttime_ind am_ant_mode_unlimited_ind am_filing_type "
        "am_frequency am_region_2_class atsc3_ind country_code create_ts dma foreign_record_active "
        "foreign_station_status last_update_ts licensee_name station_class_code "
    ),
    "app_location": (
        "allot_lat_deg allot_lat_dir allot_lat_mm allot_lat_ss allot_long_deg allot_long_dir allot_long_mm "
        "allot_long_ss aloc_aapp_application_id aloc_active_ind aloc_asrn aloc_asrn_ind aloc_create_ts "
        "aloc_dts_reference_location_ind aloc_geo_coord aloc_ground_elev aloc_last_update_ts aloc_lat_deg "
        "aloc_lat_deg_nad27 aloc_lat_dir aloc_lat_dir_nad27 aloc_lat_mm aloc_lat_mm_nad27 aloc_lat_ss "
        "aloc_lat_ss_nad27 aloc_loc_class_code aloc_loc_id aloc_loc_record_id aloc_loc_seq_id "
        "aloc_loc_type_code aloc_long_deg aloc_long_deg_nad27 aloc_long_dir aloc_long_dir_nad27 "
        "aloc_long_mm aloc_long_mm_nad27 aloc_long_ss aloc_long_ss_nad27 aloc_nepa_ind aloc_overall_hgt "
        "aloc_quiet_zone_consent_ind aloc_quiet_zone_notif_date aloc_struct_type_code aloc_struct_type_desc "
        "aloc_struct_type_other aloc_support_struct_hgt aloc_valid_ind asrn_valid_ind "
    ),
    "app_antenna": (
        "aant_active_ind aant_aloc_loc_record_id aant_antenna_dir_code aant_antenna_id "
        "aant_antenna_record_id aant_antenna_type_code aant_create_ts aant_dt_elev_patt_var_desc "
        "aant_dt_elev_patt_var_ind aant_electrical_deg aant_electrical_deg_ind aant_horiz_rc_amsl "
        "aant_horiz_rc_haat aant_horiz_rc_hgt aant_last_update_ts aant_major_lobe_dir aant_make "
        "aant_max_power_gain aant_mechanical_deg aant_mechanical_deg_ind aant_model aant_op_valid_ind "
        "aant_polarization aant_power_input aant_power_output aant_rc_amsl aant_rc_haat aant_rc_hag "
        "aant_ref_prev_ant_struct_ind aant_reference_antenna_id aant_reference_antenna_id_ind "
        "aant_reference_antenna_valid_ind aant_rotation_deg aant_sections_cnt aant_spacing_b_sections "
        "aant_spacing_deg aant_true_deg aant_valid_ind aant_vert_rc_amsl aant_vert_rc_haat aant_vert_rc_hgt "
        "delivery_method_callsign delivery_method_code delivery_method_other_desc emission_mask_code "
        "foreign_station_beam_tilt foreign_station_border foreign_station_polarization max_haat "
    ),
    "app_antenna_frequency": (
        "aafq_aant_antenna_record_id aafq_active_ind aafq_channel aafq_class_station_code aafq_create_ts "
        "aafq_equip_class aafq_frequency_assigned_mhz aafq_frequency_id aafq_frequency_record_id "
        "aafq_horiz_erp_kw aafq_horiz_max_erp_kw aafq_last_update_ts aafq_max_erp_kw "
        "aafq_min_power_output_watt aafq_offset aafq_power_erp_kw aafq_power_lineloss "
        "aafq_trans_power_output_kw aafq_transmission_meth aafq_type_power_output aafq_vert_erp_kw "
        "aafq_vert_max_erp_kw fm_low_max_erp fm_low_min_erp fm_low_vert_max_erp fm_low_vert_min_erp "
    ),
    "application": (
        "aapp_application_id aapp_callsign aapp_expiration_date aapp_file_num aapp_receipt_date active_ind "
        "create_ts last_update_ts "
    ),
    "app_antenna_field_value": (
        "aafv_aant_antenna_record_id aafv_addl_azimuth_ind aafv_azimuth aafv_field_value "
    ),
    "lkp_antenna": ("rant_antenna_id rant_antenna_record_id "),
    "lkp_antenna_field_value": ("rafv_antenna_record_id rafv_azimuth rafv_field_value "),
}
COLUMNS = {table: names.split() for table, names in _COLUMNS.items()}
