-- Format 1. Every table refuses UPDATE and DELETE.
--
-- A table of records starts with the same six columns. A correction, revision or voiding is a
-- new row that names the one it `replaces` and shares its `root`. `scope` is the member, name or
-- day, in lower case, that the row is fetched by.

-- When, where and by whom each record was entered, and a digest of it.
CREATE TABLE entries (
  seq INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, record TEXT NOT NULL,
  entered TEXT NOT NULL, laptop TEXT NOT NULL, entered_by TEXT NOT NULL, digest TEXT NOT NULL
) STRICT;
CREATE INDEX entries_record ON entries (record);
CREATE TRIGGER entries_no_update BEFORE UPDATE ON entries BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER entries_no_delete BEFORE DELETE ON entries BEGIN SELECT RAISE(ABORT, 'append only'); END;

-- The content of attachments, by its SHA-256.
CREATE TABLE files (digest TEXT PRIMARY KEY, content BLOB NOT NULL) STRICT;
CREATE TRIGGER files_no_update BEFORE UPDATE ON files BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER files_no_delete BEFORE DELETE ON files BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE settings (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES settings (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "setting" TEXT, "value" TEXT
) STRICT;
CREATE INDEX settings_scope ON settings (scope);
CREATE INDEX settings_replaces ON settings (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX settings_root ON settings (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER settings_no_update BEFORE UPDATE ON settings BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER settings_no_delete BEFORE DELETE ON settings BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE renames (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES renames (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "what" TEXT, "member" TEXT, "old" TEXT, "new" TEXT, "turn" INTEGER
) STRICT;
CREATE INDEX renames_scope ON renames (scope);
CREATE INDEX renames_replaces ON renames (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX renames_root ON renames (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER renames_no_update BEFORE UPDATE ON renames BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER renames_no_delete BEFORE DELETE ON renames BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE overrides (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES overrides (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "limit" TEXT, "value" REAL, "reason" TEXT, "by" TEXT
) STRICT;
CREATE INDEX overrides_scope ON overrides (scope);
CREATE INDEX overrides_replaces ON overrides (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX overrides_root ON overrides (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER overrides_no_update BEFORE UPDATE ON overrides BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER overrides_no_delete BEFORE DELETE ON overrides BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE coils (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES coils (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "coil" TEXT, "area_mm2" REAL, "modulus_mpa" REAL, "certificate" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX coils_scope ON coils (scope);
CREATE INDEX coils_replaces ON coils (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX coils_root ON coils (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER coils_no_update BEFORE UPDATE ON coils BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER coils_no_delete BEFORE DELETE ON coils BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE concretes (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES concretes (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "concrete" TEXT, "datum_temperature_c" REAL, "points" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX concretes_scope ON concretes (scope);
CREATE INDEX concretes_replaces ON concretes (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX concretes_root ON concretes (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER concretes_no_update BEFORE UPDATE ON concretes BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER concretes_no_delete BEFORE DELETE ON concretes BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE members (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES members (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "structure" TEXT, "cast" TEXT, "specified_transfer_strength_mpa" REAL,
  "drawing" TEXT, "specified_cube_strength_mpa" REAL, "first_stage_strength_mpa" REAL,
  "supplier_strength_mpa" REAL, "oversized_anchorages" INTEGER, "concrete" TEXT,
  "required_force_kn" REAL, "shape" TEXT, "depth_mm" REAL, "width_mm" REAL,
  "top_flange_width_mm" REAL, "top_flange_thickness_mm" REAL, "bottom_flange_width_mm" REAL,
  "bottom_flange_thickness_mm" REAL, "section_area_mm2" REAL, "inertia_mm4" REAL,
  "centroid_height_mm" REAL, "span_m" REAL, "density_kg_per_m3" REAL, "use" TEXT,
  "lightweight" INTEGER, "segmental" INTEGER, "bonded_reinforcement" INTEGER,
  "added_moment_kn_m" REAL, "humidity_pct" REAL, "shrinkage_strain_microstrain" REAL,
  "creep_coefficient" REAL, "notes" TEXT
) STRICT;
CREATE INDEX members_scope ON members (scope);
CREATE INDEX members_replaces ON members (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX members_root ON members (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER members_no_update BEFORE UPDATE ON members BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER members_no_delete BEFORE DELETE ON members BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE beds (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES beds (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "casts" TEXT, "length_m" REAL, "initial_pull_kn" REAL, "pulled" TEXT,
  "dead_end_seating_mm" REAL, "splice_slip_mm" REAL, "live_end_seating_mm" REAL,
  "shortening_mm" REAL, "strand_temperature_c" REAL, "concrete_temperature_c" REAL,
  "self_stressing" INTEGER, "cutting_points" TEXT, "cutting_sequence" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX beds_scope ON beds (scope);
CREATE INDEX beds_replaces ON beds (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX beds_root ON beds (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER beds_no_update BEFORE UPDATE ON beds BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER beds_no_delete BEFORE DELETE ON beds BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE tendons (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES tendons (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "tendon" TEXT, "type" TEXT, "size" TEXT, "strands" INTEGER,
  "jacking_force_kn" REAL, "mu" REAL, "wobble_per_m" REAL, "anchor_set_mm" REAL, "ends" TEXT,
  "segments" TEXT, "steel" TEXT, "area_mm2" REAL, "modulus_mpa" REAL, "fpu_mpa" REAL,
  "jacking_stress_mpa" REAL, "coil" TEXT, "duct" TEXT, "duct_bore_mm" REAL,
  "drawing_elongation_mm" REAL, "drawing_basis" TEXT, "stages_pct" TEXT, "order" INTEGER,
  "grade" TEXT, "fpy_mpa" REAL, "makers_limit_mpa" REAL, "diameter_mm" REAL,
  "wires_per_strand" INTEGER, "relaxation_pct" REAL, "wobble_angle_rad_per_m" REAL,
  "anchorage_loss_pct" REAL, "installed" TEXT, "end_height_mm" REAL, "midspan_height_mm" REAL,
  "plate_area_mm2" REAL, "plate_opening_mm2" REAL, "support_area_mm2" REAL, "notes" TEXT
) STRICT;
CREATE INDEX tendons_scope ON tendons (scope);
CREATE INDEX tendons_replaces ON tendons (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX tendons_root ON tendons (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER tendons_no_update BEFORE UPDATE ON tendons BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER tendons_no_delete BEFORE DELETE ON tendons BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE jacks (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES jacks (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "jack" TEXT, "gauge_unit" TEXT, "ram_area_cm2" REAL, "efficiency_pct" REAL,
  "length_in_jack_mm" REAL, "calibrated" TEXT, "gauge_number" TEXT, "division" REAL,
  "slope_kn" REAL, "intercept_kn" REAL, "points" TEXT, "certificate" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX jacks_scope ON jacks (scope);
CREATE INDEX jacks_replaces ON jacks (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX jacks_root ON jacks (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER jacks_no_update BEFORE UPDATE ON jacks BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER jacks_no_delete BEFORE DELETE ON jacks BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE strength (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES strength (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "date" TEXT, "specimen" TEXT, "curing" TEXT, "by" TEXT, "strength_mpa" REAL,
  "load_kn" REAL, "test" TEXT, "age_days" REAL, "patch" INTEGER, "notes" TEXT
) STRICT;
CREATE INDEX strength_scope ON strength (scope);
CREATE INDEX strength_replaces ON strength (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX strength_root ON strength (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER strength_no_update BEFORE UPDATE ON strength BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER strength_no_delete BEFORE DELETE ON strength BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE temperatures (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES temperatures (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "date" TEXT, "temperature_c" REAL, "by" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX temperatures_scope ON temperatures (scope);
CREATE INDEX temperatures_replaces ON temperatures (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX temperatures_root ON temperatures (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER temperatures_no_update BEFORE UPDATE ON temperatures BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER temperatures_no_delete BEFORE DELETE ON temperatures BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE checklists (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES checklists (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "item" TEXT, "answer" TEXT, "date" TEXT, "by" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX checklists_scope ON checklists (scope);
CREATE INDEX checklists_replaces ON checklists (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX checklists_root ON checklists (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER checklists_no_update BEFORE UPDATE ON checklists BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER checklists_no_delete BEFORE DELETE ON checklists BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE pulls (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES pulls (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "tendon" TEXT, "end" TEXT, "date" TEXT, "jack" TEXT, "method" TEXT, "gauge" REAL,
  "reading_mm" REAL, "draw_in_mm" REAL, "seated_reading_mm" REAL, "measured_set_mm" REAL,
  "pull" INTEGER, "top_up" INTEGER, "stage_pct" REAL, "stroke" INTEGER, "strand" INTEGER,
  "coil" TEXT, "reason" TEXT, "by" TEXT, "notes" TEXT, "sitting" TEXT
) STRICT;
CREATE INDEX pulls_scope ON pulls (scope);
CREATE INDEX pulls_replaces ON pulls (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX pulls_root ON pulls (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER pulls_no_update BEFORE UPDATE ON pulls BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER pulls_no_delete BEFORE DELETE ON pulls BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE events (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES events (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "tendon" TEXT, "date" TEXT, "event" TEXT, "slip_mm" REAL, "strands" INTEGER,
  "wires" INTEGER, "by" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX events_scope ON events (scope);
CREATE INDEX events_replaces ON events (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX events_root ON events (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER events_no_update BEFORE UPDATE ON events BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER events_no_delete BEFORE DELETE ON events BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE liftoffs (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES liftoffs (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "tendon" TEXT, "end" TEXT, "date" TEXT, "jack" TEXT, "gauge" REAL,
  "losses_pct" REAL, "one_strand" INTEGER, "by" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX liftoffs_scope ON liftoffs (scope);
CREATE INDEX liftoffs_replaces ON liftoffs (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX liftoffs_root ON liftoffs (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER liftoffs_no_update BEFORE UPDATE ON liftoffs BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER liftoffs_no_delete BEFORE DELETE ON liftoffs BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE friction (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES friction (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "tendon" TEXT, "date" TEXT, "live_force_kn" REAL, "dead_force_kn" REAL, "by" TEXT,
  "notes" TEXT
) STRICT;
CREATE INDEX friction_scope ON friction (scope);
CREATE INDEX friction_replaces ON friction (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX friction_root ON friction (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER friction_no_update BEFORE UPDATE ON friction BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER friction_no_delete BEFORE DELETE ON friction BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE releases (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES releases (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "date" TEXT, "as_planned" INTEGER, "cutting_points" TEXT, "cutting_sequence" TEXT,
  "by" TEXT, "reason" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX releases_scope ON releases (scope);
CREATE INDEX releases_replaces ON releases (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX releases_root ON releases (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER releases_no_update BEFORE UPDATE ON releases BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER releases_no_delete BEFORE DELETE ON releases BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE dispositions (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES dispositions (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "tendon" TEXT, "topic" TEXT, "cause" TEXT, "decision" TEXT, "reason" TEXT,
  "date" TEXT, "by" TEXT, "covers" TEXT, "pulls" INTEGER, "turn" INTEGER
) STRICT;
CREATE INDEX dispositions_scope ON dispositions (scope);
CREATE INDEX dispositions_replaces ON dispositions (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX dispositions_root ON dispositions (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER dispositions_no_update BEFORE UPDATE ON dispositions BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER dispositions_no_delete BEFORE DELETE ON dispositions BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE approvals (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES approvals (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "date" TEXT, "by" TEXT, "notes" TEXT, "basis" TEXT
) STRICT;
CREATE INDEX approvals_scope ON approvals (scope);
CREATE INDEX approvals_replaces ON approvals (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX approvals_root ON approvals (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER approvals_no_update BEFORE UPDATE ON approvals BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER approvals_no_delete BEFORE DELETE ON approvals BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE finishing (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES finishing (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "step" TEXT, "date" TEXT, "by" TEXT, "reason" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX finishing_scope ON finishing (scope);
CREATE INDEX finishing_replaces ON finishing (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX finishing_root ON finishing (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER finishing_no_update BEFORE UPDATE ON finishing BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER finishing_no_delete BEFORE DELETE ON finishing BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE mixes (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES mixes (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "mix" TEXT, "cement_type" TEXT, "cement_kg" REAL, "water_l" REAL, "sand_kg" REAL,
  "admixtures" TEXT, "calcium_chloride" INTEGER, "basis" TEXT, "reference" TEXT, "by" TEXT,
  "notes" TEXT
) STRICT;
CREATE INDEX mixes_scope ON mixes (scope);
CREATE INDEX mixes_replaces ON mixes (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX mixes_root ON mixes (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER mixes_no_update BEFORE UPDATE ON mixes BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER mixes_no_delete BEFORE DELETE ON mixes BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE batches (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES batches (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "batch" TEXT, "date" TEXT, "mix" TEXT, "cement_kg" REAL, "water_l" REAL,
  "calcium_chloride" INTEGER, "mixing_temperature_c" REAL, "mixed" TEXT, "flow_time_s" REAL,
  "cement_type" TEXT, "sand_kg" REAL, "screened" INTEGER, "bleed_pct" REAL, "segregated" INTEGER,
  "density_kg_per_m3" REAL, "by" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX batches_scope ON batches (scope);
CREATE INDEX batches_replaces ON batches (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX batches_root ON batches (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER batches_no_update BEFORE UPDATE ON batches BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER batches_no_delete BEFORE DELETE ON batches BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE grout (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES grout (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "tendon" TEXT, "date" TEXT, "batch" TEXT, "cement_kg" REAL, "water_l" REAL,
  "grout_temperature_c" REAL, "member_temperature_c" REAL, "calcium_chloride" INTEGER,
  "added_water" INTEGER, "by" TEXT, "peak_pressure_mpa" REAL, "volume_l" REAL, "passage" INTEGER,
  "drained" INTEGER, "steady_flow" INTEGER, "leaks" INTEGER, "hold_pressure_mpa" REAL,
  "hold_time_s" REAL, "mix" TEXT, "cement_type" TEXT, "sand_kg" REAL, "mixed" TEXT,
  "mixing_temperature_c" REAL, "screened" INTEGER, "flow_time_s" REAL, "bleed_pct" REAL,
  "segregated" INTEGER, "density_kg_per_m3" REAL, "reason" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX grout_scope ON grout (scope);
CREATE INDEX grout_replaces ON grout (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX grout_root ON grout (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER grout_no_update BEFORE UPDATE ON grout BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER grout_no_delete BEFORE DELETE ON grout BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE cubes (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES cubes (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "grouted" TEXT, "member" TEXT, "batch" TEXT, "date" TEXT, "curing" TEXT, "by" TEXT,
  "strength_mpa" REAL, "notes" TEXT
) STRICT;
CREATE INDEX cubes_scope ON cubes (scope);
CREATE INDEX cubes_replaces ON cubes (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX cubes_root ON cubes (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER cubes_no_update BEFORE UPDATE ON cubes BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER cubes_no_delete BEFORE DELETE ON cubes BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE structures (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES structures (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "structure" TEXT, "category" TEXT, "completed" TEXT, "routine_interval_months" REAL,
  "regular_interval_months" REAL, "design_life_years" REAL, "crack_width_threshold_mm" REAL,
  "crack_length_threshold_m" REAL, "extent_threshold_m2" REAL, "owner" TEXT, "agencies" TEXT,
  "drawings" TEXT, "environment" TEXT, "location" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX structures_scope ON structures (scope);
CREATE INDEX structures_replaces ON structures (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX structures_root ON structures (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER structures_no_update BEFORE UPDATE ON structures BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER structures_no_delete BEFORE DELETE ON structures BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE inspections (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES inspections (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "structure" TEXT, "date" TEXT, "inspection" TEXT, "by" TEXT, "finding" TEXT, "location" TEXT,
  "crack_width_mm" REAL, "hazard" INTEGER, "notes" TEXT, "defect" TEXT, "member" TEXT,
  "origin" TEXT, "crack_pattern" TEXT, "crack_length_m" REAL, "extent_m2" REAL, "tapping" TEXT,
  "rust" TEXT, "efflorescence" TEXT, "leakage" TEXT, "tests" TEXT, "mechanism" TEXT, "factors" TEXT,
  "gone" INTEGER, "checklist" TEXT
) STRICT;
CREATE INDEX inspections_scope ON inspections (scope);
CREATE INDEX inspections_replaces ON inspections (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX inspections_root ON inspections (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER inspections_no_update BEFORE UPDATE ON inspections BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER inspections_no_delete BEFORE DELETE ON inspections BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE attachments (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES attachments (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "structure" TEXT, "date" TEXT, "file" TEXT, "defect" TEXT, "caption" TEXT, "by" TEXT,
  "digest" TEXT
) STRICT;
CREATE INDEX attachments_scope ON attachments (scope);
CREATE INDEX attachments_replaces ON attachments (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX attachments_root ON attachments (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER attachments_no_update BEFORE UPDATE ON attachments BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER attachments_no_delete BEFORE DELETE ON attachments BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE series (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES series (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "structure" TEXT, "series" TEXT, "unit" TEXT, "threshold" REAL, "worse" TEXT, "location" TEXT,
  "notes" TEXT
) STRICT;
CREATE INDEX series_scope ON series (scope);
CREATE INDEX series_replaces ON series (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX series_root ON series (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER series_no_update BEFORE UPDATE ON series BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER series_no_delete BEFORE DELETE ON series BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE monitoring (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES monitoring (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "structure" TEXT, "series" TEXT, "date" TEXT, "by" TEXT, "value" REAL, "notes" TEXT
) STRICT;
CREATE INDEX monitoring_scope ON monitoring (scope);
CREATE INDEX monitoring_replaces ON monitoring (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX monitoring_root ON monitoring (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER monitoring_no_update BEFORE UPDATE ON monitoring BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER monitoring_no_delete BEFORE DELETE ON monitoring BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE evaluations (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES evaluations (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "structure" TEXT, "inspected" TEXT, "inspection" TEXT, "decision" TEXT, "reason" TEXT,
  "date" TEXT, "by" TEXT
) STRICT;
CREATE INDEX evaluations_scope ON evaluations (scope);
CREATE INDEX evaluations_replaces ON evaluations (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX evaluations_root ON evaluations (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER evaluations_no_update BEFORE UPDATE ON evaluations BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER evaluations_no_delete BEFORE DELETE ON evaluations BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE actions (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES actions (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "structure" TEXT, "name" TEXT, "measure" TEXT, "defects" TEXT, "planned" TEXT, "plan" TEXT,
  "method" TEXT, "materials" TEXT, "tests_planned" TEXT, "started" TEXT, "finished" TEXT,
  "execution" TEXT, "test_results" TEXT, "tests_passed" INTEGER, "by" TEXT, "interval_months" REAL,
  "shortens" TEXT, "investigation" TEXT, "calculations" TEXT, "plan_accepted" TEXT,
  "made_good" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX actions_scope ON actions (scope);
CREATE INDEX actions_replaces ON actions (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX actions_root ON actions (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER actions_no_update BEFORE UPDATE ON actions BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER actions_no_delete BEFORE DELETE ON actions BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE incidents (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES incidents (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "incident" TEXT, "date" TEXT, "structures" TEXT, "by" TEXT, "notes" TEXT
) STRICT;
CREATE INDEX incidents_scope ON incidents (scope);
CREATE INDEX incidents_replaces ON incidents (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX incidents_root ON incidents (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER incidents_no_update BEFORE UPDATE ON incidents BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER incidents_no_delete BEFORE DELETE ON incidents BEGIN SELECT RAISE(ABORT, 'append only'); END;

CREATE TABLE verdicts (
  id TEXT PRIMARY KEY, root TEXT NOT NULL,
  replaces TEXT REFERENCES verdicts (id) DEFERRABLE INITIALLY DEFERRED,
  action TEXT NOT NULL, why TEXT, scope TEXT NOT NULL,
  "member" TEXT, "tendon" TEXT, "topic" TEXT, "basis" TEXT, "verdict" TEXT, "expected_mm" REAL,
  "checks" TEXT
) STRICT;
CREATE INDEX verdicts_scope ON verdicts (scope);
CREATE INDEX verdicts_replaces ON verdicts (replaces) WHERE replaces IS NOT NULL;
CREATE INDEX verdicts_root ON verdicts (root) WHERE replaces IS NOT NULL;
CREATE TRIGGER verdicts_no_update BEFORE UPDATE ON verdicts BEGIN SELECT RAISE(ABORT, 'append only'); END;
CREATE TRIGGER verdicts_no_delete BEFORE DELETE ON verdicts BEGIN SELECT RAISE(ABORT, 'append only'); END;
